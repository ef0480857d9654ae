package io.squidpilot.service.internal.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoop;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.timeout.IdleStateEvent;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.socket.Addresses;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The listening sockets. They close with their event loop. */
public final class Network {
  private static final int MAX_DATAGRAM_BYTES = 16 * 1024;
  private static final int RECEIVE_BUFFER_BYTES = 16 << 20;
  private static final int DATAGRAMS_PER_READ = 1024;

  private final Map<String, Gate> gates = new ConcurrentHashMap<>();
  private final EventLoop loop;
  private final Health health;
  private final int maxConnections;

  public Network(EventLoop loop, Health health, int maxConnections) {
    this.loop = loop;
    this.health = health;
    this.maxConnections = maxConnections;
  }

  /** The open connections of the port that a setting names. */
  public int connections(String key) {
    Gate gate = gates.get(key);
    return gate == null ? 0 : gate.open;
  }

  /**
   * Accepts connections from allowed peers, up to the limit.
   *
   * @param key the setting to name if the address cannot be bound
   */
  public void listen(
      String key,
      SocketAddress address,
      Predicate<InetAddress> peers,
      Consumer<ChannelPipeline> setUp) {
    Gate gate = new Gate(peers, setUp);
    ServerBootstrap bootstrap = new ServerBootstrap().group(loop).childHandler(gate);
    if (address instanceof InetSocketAddress) {
      bootstrap.channel(NioServerSocketChannel.class).option(ChannelOption.SO_REUSEADDR, true);
    } else {
      bootstrap.channel(NioServerDomainSocketChannel.class);
    }
    awaitBind(key, address, bootstrap.bind(address));
    gates.put(key, gate);
  }

  /** Passes on each datagram from an allowed peer as a line of text. */
  public void receive(
      String key, InetSocketAddress address, Predicate<InetAddress> peers, Consumer<String> lines) {
    Bootstrap bootstrap =
        new Bootstrap()
            .group(loop)
            .channel(NioDatagramChannel.class)
            .option(ChannelOption.SO_RCVBUF, RECEIVE_BUFFER_BYTES)
            .option(
                ChannelOption.RECVBUF_ALLOCATOR,
                new FixedRecvByteBufAllocator(MAX_DATAGRAM_BYTES)
                    .maxMessagesPerRead(DATAGRAMS_PER_READ))
            .handler(new DatagramLines(peers, lines));
    awaitBind(key, address, bootstrap.bind(address));
  }

  private static void awaitBind(String key, SocketAddress address, ChannelFuture bind) {
    if (!bind.awaitUninterruptibly().isSuccess()) {
      throw new BadInputException(
          "cannot listen on %s: %s. Stop what uses the port, bring the address up, or change %s."
              .formatted(
                  address instanceof InetSocketAddress inet ? Addresses.format(inet) : address,
                  bind.cause().getMessage(),
                  key),
          bind.cause());
    }
  }

  private boolean admits(Predicate<InetAddress> peers, SocketAddress remote) {
    if (remote instanceof InetSocketAddress inet && !peers.test(inet.getAddress())) {
      health.warn(
          Counter.CONNECTIONS_REFUSED,
          "Refused "
              + inet.getAddress().getHostAddress()
              + ". If it is Squid, add it to listen.peers.");
      return false;
    }
    return true;
  }

  private final class Gate extends ChannelInitializer<Channel> {
    private final Predicate<InetAddress> peers;
    private final Consumer<ChannelPipeline> setUp;
    private int open;

    Gate(Predicate<InetAddress> peers, Consumer<ChannelPipeline> setUp) {
      this.peers = peers;
      this.setUp = setUp;
    }

    @Override
    protected void initChannel(Channel channel) {
      if (!admits(peers, channel.remoteAddress())) {
        channel.close();
      } else if (open >= maxConnections) {
        health.warn(Counter.CONNECTIONS_REFUSED, "Refused a connection over limits.connections.");
        channel.close();
      } else {
        open++;
        channel.closeFuture().addListener(closed -> open--);
        setUp.accept(channel.pipeline());
        channel.pipeline().addLast(new Closer());
      }
    }
  }

  /** Ends a connection that has failed or fallen silent. */
  private final class Closer extends ChannelInboundHandlerAdapter {
    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (event instanceof IdleStateEvent) {
        context.close();
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (!(cause instanceof IOException || cause instanceof DecoderException)) {
        health.internalError("serving a connection", cause);
      }
      context.close();
    }
  }

  private final class DatagramLines extends SimpleChannelInboundHandler<DatagramPacket> {
    private final Predicate<InetAddress> peers;
    private final Consumer<String> lines;

    DatagramLines(Predicate<InetAddress> peers, Consumer<String> lines) {
      this.peers = peers;
      this.lines = lines;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
      if (admits(peers, packet.sender())) {
        lines.accept(packet.content().toString(ISO_8859_1));
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      health.internalError("reading a datagram", cause);
    }
  }
}
