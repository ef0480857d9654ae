package io.squidpilot.harness.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.harness.rig.HttpHead;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.Arrays;
import java.util.Optional;

/** One request on a connection of its own, and what its client makes of the reply. */
final class Call implements AutoCloseable {
  private final Socket socket;
  private final InputStream in;
  private final boolean wantsBody;
  private Optional<HttpHead> head = Optional.empty();

  Call(Socket socket, String request) throws IOException {
    this.socket = socket;
    in = new BufferedInputStream(socket.getInputStream());
    wantsBody = !request.startsWith("HEAD ");
    socket.getOutputStream().write(request.getBytes(ISO_8859_1));
  }

  /** Whether {@link #finish} has told of a reply with nothing wrong. */
  static boolean isSound(String description) {
    return description.matches("20[06] whole");
  }

  /** Waits for the final head, and returns its status with the name of any error of Squid's. */
  String awaitHead() {
    try {
      while (head.isEmpty()) {
        head = Optional.of(HttpHead.read(in)).filter(next -> !next.word(1).startsWith("1"));
      }
      return (head.get().word(1) + " " + head.get().header("x-squid-error").split(" ", 2)[0])
          .strip();
    } catch (IOException e) {
      return "no reply";
    }
  }

  /** Reads the rest, and describes the reply in words that do not depend on timing. */
  String finish(Resource resource) {
    String status = awaitHead();
    if (head.isEmpty() || !wantsBody || !status.startsWith("20")) {
      return status;
    }
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    String end;
    try {
      readBody(head.get(), body);
      end = status.equals("206") || body.size() == resource.size() ? "whole" : "short";
    } catch (SocketTimeoutException e) {
      end = "hanging";
    } catch (IOException e) {
      end = "broken off";
    }
    String range = head.get().header("content-range");
    int from = range.isEmpty() ? 0 : Integer.parseInt(range.split("[ -]", 3)[1]);
    boolean right = Arrays.equals(body.toByteArray(), resource.body(from, from + body.size()));
    return status + " " + end + (right ? "" : " with wrong bytes");
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private void readBody(HttpHead reply, OutputStream body) throws IOException {
    if (reply.header("transfer-encoding").equals("chunked")) {
      for (int size = -1; size != 0; HttpHead.readLine(in)) {
        size = Integer.parseInt(HttpHead.readLine(in), 16);
        copy(size, body);
      }
    } else if (reply.header("content-length").isEmpty()) {
      in.transferTo(body);
    } else {
      copy(Integer.parseInt(reply.header("content-length")), body);
    }
  }

  private void copy(int length, OutputStream body) throws IOException {
    byte[] part = in.readNBytes(length);
    body.write(part);
    if (part.length < length) {
      throw new EOFException();
    }
  }
}
