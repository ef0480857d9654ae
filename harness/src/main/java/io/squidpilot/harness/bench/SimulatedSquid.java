package io.squidpilot.harness.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.squidpilot.harness.rig.Datagrams;
import io.squidpilot.harness.rig.HttpHead;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Server;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.squid.StoreKeys;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Writes Squid's logs, and answers its manager pages and PURGE, at rates and sizes that no real
 * Squid here could reach. Every object takes two blocks.
 */
final class SimulatedSquid implements AutoCloseable {
  private static final int OBJECT_BYTES = 8192;
  private static final String URL_PREFIX = "http://mirror.example.org/pool/main/package-";
  private static final int FIRST_NUMBER = 100_000_000;

  private final Server server = new Server(Ports.free(), this::answer);
  private final Datagrams storeLog = new Datagrams();
  private final StoreKeys keys = new StoreKeys();
  private final Path directory = Processes.scratchDirectory();
  private final PrivatePilot pilot = new PrivatePilot(directory, server.port());
  private final AtomicLong held = new AtomicLong();
  private final AtomicLong purges = new AtomicLong();
  private final AtomicLong storeLines = new AtomicLong();
  private volatile long capacityObjects;
  private OutputStream feed = OutputStream.nullOutputStream();
  private long feedLines;

  SimulatedSquid(long capacityObjects) {
    this.capacityObjects = capacityObjects;
  }

  static String url(int object) {
    return URL_PREFIX + (FIRST_NUMBER + object) + ".deb";
  }

  PrivatePilot pilot() {
    return pilot;
  }

  /** Starts the service and connects the feed. */
  void start() throws IOException {
    pilot.start();
    Processes.waitUntil(() -> pilot.status().disk().capacityBytes() > 0, pilot::log);
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), pilot.port("access_log"));
    feed = new BufferedOutputStream(socket.getOutputStream(), 1 << 15);
  }

  void resize(long objects) {
    capacityObjects = objects;
  }

  long purges() {
    return purges.get();
  }

  void request(int object, boolean hit) throws IOException {
    long now = System.currentTimeMillis();
    feed.write(
        (now / 1000
                + "."
                + Long.toString(1000 + now % 1000).substring(1)
                + " 12 10.0.0."
                + object % 200
                + (hit ? " TCP_HIT" : " TCP_MISS")
                + " 200 6300 GET "
                + url(object)
                + " application/octet-stream - gzip - - - - 6000 max-age=86400 HIER_DIRECT - - */*"
                + " - - 0 - - - M - v2\n")
            .getBytes(ISO_8859_1));
    feedLines++;
  }

  /** A miss that is written to disk. */
  void store(int object) throws IOException {
    held.incrementAndGet();
    logStore("SWAPOUT", object, keys.of(0, false, url(object), ""));
    request(object, false);
  }

  /** Waits until the service has read all but so many lines of the feed. */
  void awaitBacklog(long lines) throws IOException {
    feed.flush();
    while (feedLines - pilot.status().count(Counter.FEED_LINES) > lines) {
      LockSupport.parkNanos(MILLISECONDS.toNanos(5));
    }
  }

  /** The datagrams that the service never saw, once its purges have ended. */
  long dropped() throws InterruptedException {
    long sent;
    do {
      sent = storeLines.get();
      SECONDS.sleep(1);
    } while (sent != storeLines.get());
    return sent - pilot.status().count(Counter.STORE_LINES);
  }

  @Override
  public void close() throws IOException {
    feed.close();
    pilot.close();
    server.close();
    storeLog.close();
    Processes.delete(directory);
  }

  private void logStore(String action, int object, long key) {
    storeLines.incrementAndGet();
    HexFormat hex = HexFormat.of();
    storeLog.send(
        pilot.port("store_log"),
        "1.000 "
            + action
            + " 00 "
            + hex.toHexDigits(object)
            + " "
            + hex.toHexDigits(key).repeat(2)
            + " 200 1 1 1 application/octet-stream 6000/6000 GET "
            + url(object)
            + "\n");
  }

  private void answer(InputStream in, OutputStream out) throws IOException {
    HttpHead request = HttpHead.read(in);
    String page = "";
    if (request.word(0).equals("PURGE")) {
      held.decrementAndGet();
      purges.incrementAndGet();
      logStore(
          "RELEASE",
          Integer.parseInt(request.word(1).substring(URL_PREFIX.length()).replace(".deb", ""))
              - FIRST_NUMBER,
          0);
    } else if (request.word(0).equals("GET")) {
      page =
          """
          Start Time: once
          Store Directory #0 (aufs): %s
          FS Block Size 4096 Bytes
          Maximum Size: %d KB
          Current Size: %d KB
          """
              .formatted(
                  directory,
                  capacityObjects * OBJECT_BYTES / 1024,
                  held.get() * OBJECT_BYTES / 1024);
    }
    out.write(
        ("HTTP/1.1 200 OK\r\nContent-Length: " + page.length() + "\r\n\r\n" + page)
            .getBytes(ISO_8859_1));
  }
}
