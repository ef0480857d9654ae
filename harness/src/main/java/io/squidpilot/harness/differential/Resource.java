package io.squidpilot.harness.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.handler.codec.DateFormatter;
import io.squidpilot.harness.differential.Answer.End;
import io.squidpilot.harness.rig.HttpHead;
import io.squidpilot.harness.rig.Origin;
import io.squidpilot.harness.rig.Processes;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Date;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The origin's side of an {@link Exchange}. It holds back where the order of events decides the
 * outcome, so that both Squids meet the same order.
 */
final class Resource {
  /** Longer than the hook-up's ICAP timeout. */
  private static final Duration STALL = Duration.ofMillis(1300);

  private static final Pattern RANGE = Pattern.compile("bytes=(\\d+)-(\\d+)");

  /** Without "public", an accelerator that asks for credentials would store nothing. */
  private static final String FRESH = "Cache-Control: public, max-age=864000\r\n";

  private static final String LAST_MODIFIED = "Mon, 01 Jan 2024 00:00:00 GMT";

  private final CompletableFuture<Void> headReleased = new CompletableFuture<>();
  private final CompletableFuture<Void> restReleased = new CompletableFuture<>();
  private final AtomicInteger underWay = new AtomicInteger();
  private final AtomicLong bytes = new AtomicLong();
  private final byte[] body;
  private volatile Answer answer;

  Resource(Exchange exchange) {
    answer = exchange.answer();
    body = Origin.bodyOf("/" + exchange.size() + "/" + exchange.name());
    if (exchange.habit() != Habit.SIMULTANEOUS) {
      releaseHead();
      // A reply breaks off only once its client has the head, and so after Squid has asked us.
      if (exchange.habit() != Habit.ABORT && answer.end != End.RESET && answer.end != End.CUT) {
        releaseRest();
      }
    }
  }

  void releaseHead() {
    headReleased.complete(null);
  }

  /** Lets out what follows the first third of the body. */
  void releaseRest() {
    restReleased.complete(null);
  }

  /** Waits until Squid is done with the answers so far, and behaves from then on. */
  void mend() {
    releaseRest();
    Processes.waitUntil(() -> underWay.get() == 0, () -> "Squid to hang up after " + answer);
    answer = answer.mended();
  }

  /** The bytes of the bodies that it set out to send since the last call. */
  long takeBytes() {
    return bytes.getAndSet(0);
  }

  int size() {
    return body.length;
  }

  byte[] body(int from, int to) {
    return Arrays.copyOfRange(body, from, to);
  }

  /** Answers a request, and returns whether the connection may be used again. */
  boolean answer(HttpHead request, Socket socket) throws IOException {
    underWay.incrementAndGet();
    try {
      Answer now = answer;
      headReleased.join();
      if (now.end != End.CLOSE_BEFORE_HEAD) {
        reply(now, request, socket.getOutputStream());
      }
      if (now.end == End.RESET) {
        socket.setSoLinger(true, 0);
        socket.close();
      } else if (now.end != End.WHOLE) {
        socket.shutdownOutput();
        socket.getInputStream().transferTo(OutputStream.nullOutputStream());
      }
      return now.end == End.WHOLE;
    } finally {
      underWay.decrementAndGet();
    }
  }

  private void reply(Answer now, HttpHead request, OutputStream out) throws IOException {
    Matcher range = RANGE.matcher(request.header("range"));
    String status = "200 OK";
    byte[] content = body;
    if (request.header("if-modified-since").equals(LAST_MODIFIED)) {
      status = "304 Not Modified";
    } else if (range.matches() && now == Answer.ORDINARY) {
      content = body(Integer.parseInt(range.group(1)), Integer.parseInt(range.group(2)) + 1);
      status =
          "206 Partial Content\r\nContent-Range: bytes %s-%s/%d"
              .formatted(range.group(1), range.group(2), body.length);
    }
    boolean hasBody =
        !request.word(0).equals("HEAD")
            && !status.startsWith("304")
            && now.end != End.CLOSE_AFTER_HEAD;
    bytes.addAndGet(hasBody ? content.length : 0);
    write(out, head(now, status, content.length));
    if (hasBody) {
      sendBody(now, content, out);
    }
  }

  private static String head(Answer now, String status, int length) {
    return (now == Answer.EARLY_HINTS ? "HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n" : "")
        + "HTTP/1.1 %s\r\nDate: %s\r\nLast-Modified: %s\r\n"
            .formatted(status, DateFormatter.format(Date.from(Instant.now())), LAST_MODIFIED)
        + (now.headers.startsWith("Cache-Control") ? "" : FRESH)
        + (now.framing.hasLength() ? "Content-Length: " + length + "\r\n" : "")
        + (now.framing.hasChunks() ? "Transfer-Encoding: chunked\r\n" : "")
        + (now.end == End.WHOLE ? "" : "Connection: close\r\n")
        + now.headers
        + "\r\n";
  }

  private void sendBody(Answer now, byte[] content, OutputStream out) throws IOException {
    if (now.stalls()) {
      LockSupport.parkNanos(STALL.toNanos());
    }
    int third = content.length / 3;
    sendPart(now, Arrays.copyOf(content, third), out);
    restReleased.join();
    if (now.end == End.CUT || now.end == End.RESET) {
      return;
    }
    sendPart(now, Arrays.copyOfRange(content, third, content.length), out);
    if (now.framing.hasChunks()) {
      write(out, now == Answer.TRAILERS ? "0\r\nChecksum: 1\r\n\r\n" : "0\r\n\r\n");
    } else if (now.end == End.SURPLUS) {
      write(out, "more than was announced");
    }
  }

  private static void sendPart(Answer now, byte[] part, OutputStream out) throws IOException {
    String text = new String(part, ISO_8859_1);
    write(
        out,
        now.framing.hasChunks() ? Integer.toHexString(part.length) + "\r\n" + text + "\r\n" : text);
  }

  private static void write(OutputStream out, String text) throws IOException {
    out.write(text.getBytes(ISO_8859_1));
  }
}
