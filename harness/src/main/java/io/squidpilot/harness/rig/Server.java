package io.squidpilot.harness.rig;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Stream;
import javax.net.ServerSocketFactory;

/** A loopback server with a thread for each connection. */
public final class Server implements AutoCloseable {
  /** Reads one request and answers it, or throws when the connection has ended. */
  public interface Responder {
    void answer(InputStream in, OutputStream out) throws IOException;
  }

  /** Has a connection to itself, which is closed when it returns or throws. */
  public interface Conversation {
    void hold(Socket socket) throws IOException;
  }

  private final ExecutorService threads =
      Executors.newCachedThreadPool(new DefaultThreadFactory("server", true));
  private final Set<Socket> connections = ConcurrentHashMap.newKeySet();
  private final ServerSocket listener;
  private final Conversation conversation;

  public Server(int port, Responder responder) {
    this(
        ServerSocketFactory.getDefault(),
        new InetSocketAddress(InetAddress.getLoopbackAddress(), port),
        responder);
  }

  Server(ServerSocketFactory sockets, InetSocketAddress address, Responder responder) {
    this(sockets, address, (Socket socket) -> answerAll(socket, responder));
  }

  public Server(ServerSocketFactory sockets, InetSocketAddress address, Conversation conversation) {
    this.conversation = conversation;
    try {
      listener = sockets.createServerSocket(address.getPort(), 1024, address.getAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    threads.execute(this::accept);
  }

  public int port() {
    return listener.getLocalPort();
  }

  @Override
  public void close() {
    Stream.concat(Stream.<Closeable>of(listener), connections.stream())
        .forEach(Server::closeQuietly);
    threads.shutdownNow();
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = listener.accept();
        connections.add(socket);
        threads.execute(() -> serve(socket));
      }
    } catch (IOException | RejectedExecutionException e) {
      closeQuietly(listener);
    }
  }

  private void serve(Socket socket) {
    try {
      socket.setTcpNoDelay(true);
      conversation.hold(socket);
    } catch (IOException | UncheckedIOException e) {
      // The other side has gone.
    } finally {
      connections.remove(socket);
      closeQuietly(socket);
    }
  }

  private static void answerAll(Socket socket, Responder responder) throws IOException {
    InputStream in = new BufferedInputStream(socket.getInputStream());
    OutputStream out = new BufferedOutputStream(socket.getOutputStream());
    while (true) {
      responder.answer(in, out);
      out.flush();
    }
  }

  private static void closeQuietly(Closeable closeable) {
    try {
      closeable.close();
    } catch (IOException e) {
      // It is being thrown away.
    }
  }
}
