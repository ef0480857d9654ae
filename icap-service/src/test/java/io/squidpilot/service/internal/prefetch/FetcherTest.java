package io.squidpilot.service.internal.prefetch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.internal.gateway.Fetch;
import io.squidpilot.service.internal.gateway.HttpSquidGateway;
import io.squidpilot.service.internal.runtime.LiveConfig;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The limits, against a socket that stands in for Squid and a clock that the test moves. */
final class FetcherTest {
  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final AtomicLong millis = new AtomicLong(1_000_000);
  private final InstantSource clock = () -> Instant.ofEpochMilli(millis.get());
  private final List<String> begun = new CopyOnWriteArrayList<>();
  private final BlockingQueue<Fetch.Result> results = new LinkedBlockingQueue<>();
  private final ServerSocket squid = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());

  FetcherTest() throws IOException {}

  @AfterEach
  void close() throws IOException {
    group.shutdownGracefully(0, 1, SECONDS);
    squid.close();
  }

  @Test
  void theMostProbableGoFirstAndOnlySoManyAtOnce() {
    Fetcher fetcher = fetcher("prefetch.concurrency = 2");
    onLoop(
        () -> {
          fetcher.add(new Get("http://a.example/0.7", 0.7, 1));
          fetcher.add(new Get("http://a.example/0.9", 0.9, 1));
          fetcher.add(new Get("http://a.example/0.8", 0.8, 1));
          fetcher.pump();
        });
    assertThat(begun).containsExactly("http://a.example/0.9", "http://a.example/0.8");
  }

  @Test
  void aHostAtItsRateHoldsUpNoOther() {
    Fetcher fetcher = fetcher("prefetch.host_rate = 1");
    onLoop(
        () -> {
          Stream.of("http://a.example/1", "http://a.example:81/2", "http://b.example/3")
              .forEach(url -> fetcher.add(new Get(url, 1, 1)));
          fetcher.pump();
        });
    assertThat(begun).containsExactly("http://a.example/1", "http://b.example/3");
    millis.addAndGet(1000);
    onLoop(fetcher::tick);
    assertThat(begun).hasSize(3);
  }

  @Test
  void bytesBeyondTheLinkShareDelayTheNextFetch() throws Exception {
    Fetcher fetcher = fetcher("prefetch.link_mbit = 0.08"); // A tenth is 1000 bytes a second.
    assertThat(
            fetch(fetcher, 5000, "200 OK\r\nContent-Length: 1500\r\n\r\n" + "x".repeat(1500))
                .isComplete())
        .isTrue();
    onLoop(() -> fetcher.add(new Get("http://b.example/", 1, 1)));
    millis.addAndGet(400);
    onLoop(fetcher::tick);
    assertThat(begun).hasSize(1);
    millis.addAndGet(200);
    onLoop(fetcher::tick);
    assertThat(begun).hasSize(2);
  }

  @Test
  void aBodyOverTheLimitIsAbandonedWhetherAnnouncedOrNot() throws Exception {
    Fetcher fetcher = fetcher("");
    assertThat(fetch(fetcher, 4, "200 OK\r\nContent-Length: 5\r\n\r\n").tooLarge()).isTrue();
    assertThat(
            fetch(fetcher, 4, "200 OK\r\nTransfer-Encoding: chunked\r\n\r\n5\r\n12345\r\n")
                .tooLarge())
        .isTrue();
  }

  @Test
  void tellsAFailingOriginFromAMissingObject() throws Exception {
    Fetcher fetcher = fetcher("");
    assertThat(fetch(fetcher, 9, "200 OK\r\nContent-Length: 5\r\n\r\n12").originFailed()).isTrue();
    assertThat(fetch(fetcher, 9, "429 Slow Down\r\n\r\n").originFailed()).isTrue();
    assertThat(fetch(fetcher, 9, "404 Not Found\r\n\r\n").originFailed()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://user:secret@a.example/",
        "ftp://a.example/",
        "http:///x",
        "http://a.example/a b",
        "http://a.example/\r\nCookie: x",
        "http://a.example/squid-internal-mgr/menu",
        "/path"
      })
  void refusesCredentialsOtherSchemesAndSquidsOwnPages(String url) {
    assertThat(Fetcher.canFetch(url)).isFalse();
    assertThat(Fetcher.canFetch("https://[::1]:8443/@scope/file")).isTrue();
  }

  private Fetch.Result fetch(Fetcher fetcher, long maxBytes, String reply) throws Exception {
    onLoop(
        () -> {
          fetcher.add(new Get("http://a.example/", 1, maxBytes));
          fetcher.pump();
        });
    try (Socket socket = squid.accept()) {
      BufferedReader request =
          new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
      assertThat(request.lines().takeWhile(line -> !line.isEmpty()))
          .startsWith("GET http://a.example/ HTTP/1.1");
      socket.getOutputStream().write(("HTTP/1.1 " + reply).getBytes(ISO_8859_1));
    }
    return requireNonNull(results.poll(60, SECONDS));
  }

  private Fetcher fetcher(String lines) {
    Config config =
        Config.parse("squid.proxy = \"127.0.0.1:" + squid.getLocalPort() + "\"\n" + lines, "test");
    LiveConfig live = new LiveConfig(config);
    return new Fetcher(new HttpSquidGateway(group.next(), live), live, clock);
  }

  private void onLoop(Runnable task) {
    group.submit(task).syncUninterruptibly();
  }

  private final class Get implements FetchJob {
    private final Fetch target;
    private final double priority;

    Get(String url, double priority, long maxBytes) {
      this.target = new Fetch(0, url, "", maxBytes);
      this.priority = priority;
    }

    @Override
    public Fetch target() {
      return target;
    }

    @Override
    public double priority() {
      return priority;
    }

    @Override
    public boolean isWanted() {
      return true;
    }

    @Override
    public boolean begin() {
      return begun.add(target.url());
    }

    @Override
    public void end(Fetch.Result result) {
      results.add(result);
    }
  }
}
