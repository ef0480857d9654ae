package io.squidpilot.service.internal.systemd;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.squidpilot.engine.text.Printable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps systemd informed, from a thread of its own. Outside systemd it does nothing. */
public final class Supervisor {
  private static final Logger LOG = LoggerFactory.getLogger(Supervisor.class);
  private static final long STATUS_MICROS = SECONDS.toMicros(10);
  private static final int BEATS_PER_TIMEOUT = 3;

  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("systemd", true));
  private final AtomicBoolean beatUnderWay = new AtomicBoolean();
  private final Map<String, String> environment;
  private final String socket;
  private @Nullable Notifier notifier;
  private int reloadsUnderWay;
  private boolean failing;
  private boolean stopping;

  public Supervisor(Map<String, String> environment) {
    this.environment = environment;
    this.socket = environment.getOrDefault("NOTIFY_SOCKET", "");
  }

  /**
   * Reports readiness. From then on the status, and with it the watchdog, comes through the loop.
   */
  public void ready(Executor loop, Supplier<String> status) {
    if (socket.isEmpty()) {
      return;
    }
    thread.execute(() -> sendWithReadiness(List.of()));
    long timeout = watchdogMicros();
    long period =
        timeout > 0
            ? Math.min(STATUS_MICROS, Math.max(1, timeout / BEATS_PER_TIMEOUT))
            : STATUS_MICROS;
    Runnable beat =
        () -> {
          String line = "STATUS=" + Printable.escape(status.get());
          List<String> news = timeout > 0 ? List.of("WATCHDOG=1", line) : List.of(line);
          thread.execute(() -> sendWithReadiness(news));
        };
    thread.scheduleWithFixedDelay(() -> runOnce(loop, beat), 0, period, MICROSECONDS);
  }

  /**
   * Reports a reload, and readiness again however it ends: a bad file leaves the old one in force.
   */
  public void reloading(CompletionStage<?> reload) {
    // On Linux nanoTime reads CLOCK_MONOTONIC, which is the clock that systemd asks for.
    List<String> news = List.of("RELOADING=1", "MONOTONIC_USEC=" + System.nanoTime() / 1000);
    thread.execute(
        () -> {
          reloadsUnderWay++;
          send(news);
        });
    reload.whenCompleteAsync(
        (result, failure) -> {
          reloadsUnderWay--;
          sendWithReadiness(List.of());
        },
        thread);
  }

  /** Reports the shutdown, and returns once that is sent. Nothing is sent afterwards. */
  public void stopping() {
    CompletableFuture.runAsync(
            () -> {
              send(List.of("STOPPING=1", "STATUS=Saving the catalog"));
              stopping = true;
            },
            thread)
        .join();
  }

  /** A stuck loop must not collect a queue of beats. */
  private void runOnce(Executor loop, Runnable beat) {
    if (!stopping && beatUnderWay.compareAndSet(false, true)) {
      loop.execute(
          () -> {
            beatUnderWay.set(false);
            beat.run();
          });
    }
  }

  /** The watchdog's timeout, or 0 if there is none or it is meant for another process. */
  private long watchdogMicros() {
    String self = Long.toString(ProcessHandle.current().pid());
    String micros = environment.getOrDefault("WATCHDOG_USEC", "");
    return micros.matches("\\d{1,18}")
            && environment.getOrDefault("WATCHDOG_PID", self).equals(self)
        ? Long.parseLong(micros)
        : 0;
  }

  /** Any message can be lost, and systemd ends a service that it never hears is ready. */
  private void sendWithReadiness(List<String> news) {
    send(reloadsUnderWay > 0 ? news : Stream.concat(Stream.of("READY=1"), news.stream()).toList());
  }

  private void send(List<String> assignments) {
    if (socket.isEmpty() || stopping || assignments.isEmpty()) {
      return;
    }
    try {
      if (notifier == null) {
        notifier = open();
      }
      notifier.send(assignments);
      failing = false;
    } catch (IOException e) {
      if (!failing) {
        LOG.warn(
            "Cannot notify systemd at {}: {}. Check NOTIFY_SOCKET.",
            Printable.quote(socket),
            e.getMessage());
      }
      failing = true;
    }
  }

  private Notifier open() {
    try {
      return new NotifySocket(socket);
    } catch (LinkageError e) {
      LOG.info(
          "JNA cannot load, so systemd is notified through systemd-notify: {}",
          Printable.escape(String.valueOf(e.getMessage())));
      return new NotifyCommand();
    }
  }
}
