package io.squidpilot.harness.rig;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** Hands out free loopback ports from below the range that outgoing connections use. */
public final class Ports {
  private static final int FIRST = 10_000;
  private static final int COUNT = 12_000;

  /** Leaves room for attach, which picks the ports just above the web port. */
  private static final int STEP = 7;

  /** Starts apart from other runs on this machine. */
  private static final AtomicInteger NEXT = new AtomicInteger(new Random().nextInt(COUNT));

  private Ports() {}

  public static int free() {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    while (true) {
      int port = FIRST + NEXT.getAndAdd(STEP) % COUNT;
      // The probe must not listen: a child that is being started would keep it open for a moment.
      try (Socket tcp = new Socket();
          DatagramSocket udp = new DatagramSocket(port, loopback)) {
        tcp.setReuseAddress(true);
        tcp.bind(new InetSocketAddress(loopback, port));
        return udp.getLocalPort();
      } catch (IOException e) {
        // Taken; try the next.
      }
    }
  }
}
