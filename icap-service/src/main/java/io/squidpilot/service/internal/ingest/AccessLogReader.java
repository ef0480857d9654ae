package io.squidpilot.service.internal.ingest;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.LineBasedFrameDecoder;
import io.netty.handler.codec.TooLongFrameException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.HookupProtocol;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Reads one connection of the access log feed. */
public final class AccessLogReader extends SimpleChannelInboundHandler<ByteBuf> {
  /** Room for the longest URL and several headers, all escaped. */
  private static final int MAX_LINE_BYTES = 128 * 1024;

  /** Squid 4 and 5 cut a longer line to this. */
  private static final int CUT_LINE_BYTES = 8191;

  private static final Pattern HTTP_REQUEST = Pattern.compile("\\S+ \\S+ HTTP/\\d.*");

  private final Consumer<AccessLogLine> consumer;
  private final Health health;
  private boolean outdated;

  private AccessLogReader(Consumer<AccessLogLine> consumer, Health health) {
    this.consumer = consumer;
    this.health = health;
  }

  public static void install(
      ChannelPipeline pipeline, Consumer<AccessLogLine> consumer, Health health) {
    LineBasedFrameDecoder lines = new LineBasedFrameDecoder(MAX_LINE_BYTES);
    // A busy feed never ends on a line, and its buffer would outgrow what Netty pools.
    lines.setDiscardAfterReads(1);
    pipeline.addLast(lines, new AccessLogReader(consumer, health));
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
    if (!context.channel().isOpen()) {
      return;
    }
    String text = bytes.toString(ISO_8859_1);
    AccessLogLine line = AccessLogLine.parse(text);
    if (line != null) {
      health.count(Counter.FEED_LINES);
      if (line.isComplete() == outdated && text.length() != CUT_LINE_BYTES) {
        outdated = !outdated;
        health.set(Problem.HOOKUP_OUTDATED, outdated, HookupProtocol.OUTDATED);
      }
      consumer.accept(line);
    } else if (HTTP_REQUEST.matcher(text).matches()) {
      // One of Squid's clients has reached this port through Squid, and could forge lines.
      health.warn(Counter.CONNECTIONS_REFUSED, "Dropped an HTTP request to the access log port.");
      context.close();
    } else if (text.length() == CUT_LINE_BYTES) {
      health.warn(Counter.MALFORMED_LINES, "Skipped an access log line that Squid cut at 8 KiB.");
    } else {
      health.warn(
          Counter.MALFORMED_LINES,
          "Skipped an access log line that does not match the logformat of 'squidpilot squid-conf':"
              + " "
              + Printable.quote(Urls.withoutQuery(text)));
    }
  }

  /** Squid connects again whenever it reads its configuration, which may have been mended. */
  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (outdated) {
      health.forget(Problem.HOOKUP_OUTDATED);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof TooLongFrameException) {
      health.warn(Counter.MALFORMED_LINES, "Skipped an access log line over 128 KiB.");
    } else if (cause instanceof IOException) {
      context.close();
    } else {
      health.internalError("reading the access log", cause);
    }
  }
}
