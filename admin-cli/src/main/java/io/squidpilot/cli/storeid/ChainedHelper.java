package io.squidpilot.cli.storeid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;

/** Runs the operator's own StoreID helper as Squid would, within their store_id_children. */
final class ChainedHelper {
  private final List<String> command;
  private final int concurrency;
  private final Semaphore slots;
  private final List<Child> children = new ArrayList<>();
  private int lastChannel;

  /** With a concurrency of 0, lines have no channel number. */
  ChainedHelper(List<String> command, int maxChildren, int concurrency) {
    this.command = command;
    this.concurrency = concurrency;
    this.slots = new Semaphore(maxChildren * Math.max(1, concurrency));
  }

  /** Its answer, without a channel. A process that has fallen silent is ended. */
  String ask(HelperRequest request, Duration allowed) throws IOException, InterruptedException {
    if (!slots.tryAcquire(allowed.toMillis(), MILLISECONDS)) {
      throw new IOException("the chained helper is busy");
    }
    try {
      return reserve().exchange((request.url() + " " + request.theirExtras()).strip(), allowed);
    } finally {
      slots.release();
    }
  }

  /** Ends its processes. */
  synchronized void close() {
    children.forEach(Child::end);
  }

  private synchronized Call reserve() throws IOException {
    children.removeIf(child -> child.ended);
    Child child =
        children.stream()
            .filter(each -> each.open.size() < Math.max(1, concurrency))
            .findFirst()
            .orElse(null);
    if (child == null) {
      child =
          new Child(
              new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start());
      children.add(child);
      Thread reader = new Thread(child::read, "chained-helper");
      reader.setDaemon(true);
      reader.start();
    }
    lastChannel = (lastChannel + 1) & Integer.MAX_VALUE;
    Call call =
        new Call(child, concurrency == 0 ? "" : lastChannel + " ", new CompletableFuture<>());
    child.open.put(call.channel, call.answer);
    return call;
  }

  private record Call(Child child, String channel, CompletableFuture<String> answer) {
    String exchange(String line, Duration allowed) throws IOException, InterruptedException {
      long answered = child.answers;
      try {
        child.write(channel + line + "\n");
        return answer.get(allowed.toMillis(), MILLISECONDS);
      } catch (IOException | ExecutionException | TimeoutException e) {
        // Without channels, a late answer would be taken for that of the next URL.
        if (channel.isEmpty() || child.answers == answered) {
          child.end();
        }
        throw new IOException("the chained helper gave no answer", e);
      } finally {
        child.open.remove(channel);
      }
    }
  }

  private final class Child {
    final Map<String, CompletableFuture<String>> open = new ConcurrentHashMap<>();
    volatile long answers;
    volatile boolean ended;
    private final Process process;

    Child(Process process) {
      this.process = process;
    }

    synchronized void write(String line) throws IOException {
      Writer out = process.outputWriter(ISO_8859_1);
      out.write(line);
      out.flush();
    }

    void end() {
      ended = true;
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.toHandle().destroyForcibly();
      open.values()
          .forEach(answer -> answer.completeExceptionally(new IOException("it has ended")));
    }

    void read() {
      try (BufferedReader in = process.inputReader(ISO_8859_1)) {
        long count = 0;
        for (String line = in.readLine(); line != null; line = in.readLine()) {
          answers = ++count;
          int start = concurrency == 0 ? 0 : (line + " ").indexOf(' ') + 1;
          CompletableFuture<String> answer = open.get((line + " ").substring(0, start));
          if (answer != null) {
            answer.complete((line + " ").substring(start).strip());
          }
        }
        end();
      } catch (IOException e) {
        end();
      }
    }
  }
}
