package io.squidpilot.service.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.internal.socket.AdminSocket;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.net.BindException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Calls the service through its admin socket. */
public final class AdminClient {
  /** The service could not be reached. The message says what to do. */
  public static final class UnavailableException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UnavailableException(String message) {
      super(message);
    }
  }

  /** Carries calls to a service. */
  public interface Transport {
    /** Sends one line, and passes on the lines of the answer until {@code more} returns false. */
    void call(String line, LineHandler more) throws IOException;
  }

  /** Takes a line of an answer, and returns whether others follow. */
  public interface LineHandler {
    boolean take(String line) throws IOException;
  }

  private final Transport transport;

  public AdminClient(Path socket) {
    this((line, more) -> call(socket, line, more));
  }

  public AdminClient(Transport transport) {
    this.transport = transport;
  }

  /** The way to the service, for passing on calls without reading them. */
  public Transport transport() {
    return transport;
  }

  /** The only row of an answer. */
  public <Q, R> R ask(Operation<Q, R> operation, Q question) {
    List<R> rows = new ArrayList<>();
    stream(operation, question, rows::add);
    return rows.get(rows.size() - 1);
  }

  /** Passes on each row as it arrives. A refusal becomes a {@link BadInputException}. */
  public <Q, R> void stream(Operation<Q, R> operation, Q question, Consumer<R> rows) {
    // The JSON is ASCII.
    String call = operation.name() + " " + Json.write(question);
    if (call.length() >= AdminSocket.MAX_CALL_BYTES) {
      throw new BadInputException("the arguments take more than 16 MiB. Give fewer at a time.");
    }
    try {
      transport.call(
          call,
          line -> {
            switch (line.charAt(0)) {
              case AdminSocket.ROW -> rows.accept(Json.read(line.substring(1), operation.row()));
              case AdminSocket.REFUSAL -> throw new BadInputException(line.substring(1));
              default -> {}
            }
            return line.charAt(0) == AdminSocket.ROW;
          });
    } catch (IOException e) {
      throw new UnavailableException(
          "squidpilotd did not finish its answer: " + e.getMessage() + ". See its log.");
    }
  }

  private static void call(Path socket, String call, LineHandler more) throws IOException {
    try (SocketChannel channel = connect(socket);
        BufferedReader in = new BufferedReader(Channels.newReader(channel, UTF_8))) {
      channel.write(ByteBuffer.wrap((call + "\n").getBytes(UTF_8)));
      for (String line = in.readLine(); line != null && !line.isEmpty(); line = in.readLine()) {
        if (!more.take(line)) {
          return;
        }
      }
      throw new EOFException("it closed the connection");
    }
  }

  private static SocketChannel connect(Path socket) {
    try {
      return SocketChannel.open(UnixDomainSocketAddress.of(socket));
    } catch (IOException e) {
      // The JDK reports EACCES from connect as a BindException.
      throw new UnavailableException(
          e instanceof BindException
              ? "you may not open " + socket + ". Use sudo, or join the service's group."
              : "squidpilotd is not running: nothing listens on "
                  + socket
                  + ". Start it (systemctl start squidpilot), or name its configuration with"
                  + " --config.");
    }
  }
}
