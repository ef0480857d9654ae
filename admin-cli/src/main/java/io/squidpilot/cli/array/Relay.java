package io.squidpilot.cli.array;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.AdminClient;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;

/**
 * The near end of {@code squidpilot relay} on a member. Only calls cross it, so no argument meets a
 * remote shell, and files are read on this host.
 */
final class Relay implements AdminClient.Transport, AutoCloseable {
  private static final int MAX_COMPLAINT_LENGTH = 500;

  private final Process process;
  private final BufferedReader in;
  private final Duration timeout;
  private final ScheduledExecutorService threads;
  private final CompletableFuture<Void> complained;
  private volatile String complaint = "the connection closed";
  private volatile long heardAt = System.nanoTime();
  private volatile boolean timedOut;
  private boolean greeted;

  /** Needs one of the threads for itself, and shares another. */
  Relay(List<String> command, Duration timeout, ScheduledExecutorService threads) {
    try {
      process = new ProcessBuilder(command).start();
    } catch (IOException e) {
      throw new AdminClient.UnavailableException("cannot run " + command.get(0) + ". Install it.");
    }
    this.timeout = timeout;
    this.threads = threads;
    in = new BufferedReader(new InputStreamReader(process.getInputStream(), UTF_8));
    complained = CompletableFuture.runAsync(this::readComplaints, threads);
  }

  @Override
  public void call(String call, AdminClient.LineHandler more) throws IOException {
    heardAt = System.nanoTime();
    Future<?> watchdog = threads.scheduleWithFixedDelay(this::endIfSilent, 1, 1, SECONDS);
    try {
      while (!greeted) {
        greeted = answer().endsWith(RelayCommand.GREETING);
      }
      send(call);
      for (boolean open = true; open; heardAt = System.nanoTime()) {
        String line = answer();
        open = line.isEmpty() || more.take(line);
      }
    } finally {
      watchdog.cancel(false);
    }
  }

  @Override
  public void close() {
    // A wrapper's children would keep the pipes open.
    List<ProcessHandle> descendants = process.descendants().toList();
    process.toHandle().destroyForcibly();
    descendants.forEach(ProcessHandle::destroyForcibly);
  }

  private void send(String call) {
    try {
      OutputStream out = process.getOutputStream();
      out.write((call + "\n").getBytes(UTF_8));
      out.flush();
    } catch (IOException e) {
      throw unavailable();
    }
  }

  private String answer() {
    @Nullable String line;
    try {
      line = in.readLine();
    } catch (IOException e) {
      throw unavailable();
    }
    if (line == null) {
      throw unavailable();
    }
    return line;
  }

  private AdminClient.UnavailableException unavailable() {
    complained.completeOnTimeout(null, timeout.toMillis(), MILLISECONDS).join();
    return new AdminClient.UnavailableException(
        timedOut ? "silent for " + Units.duration(timeout) : Printable.escape(complaint));
  }

  private void endIfSilent() {
    if (System.nanoTime() - heardAt > timeout.toNanos()) {
      timedOut = true;
      close();
    }
  }

  /** Keeps the most telling line: ours, or else the last, since warnings come first. */
  private void readComplaints() {
    String ours = "squidpilot: ";
    boolean heardOurs = false;
    try (BufferedReader errors =
        new BufferedReader(new InputStreamReader(process.getErrorStream(), UTF_8))) {
      for (String line = errors.readLine(); line != null; line = errors.readLine()) {
        if (!line.isBlank() && !heardOurs) {
          heardOurs = line.startsWith(ours);
          String text = line.substring(heardOurs ? ours.length() : 0).strip();
          complaint = text.substring(0, Math.min(text.length(), MAX_COMPLAINT_LENGTH));
        }
      }
    } catch (IOException e) {
      // The process has been ended.
    }
  }
}
