package io.squidpilot.service.internal.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.internal.socket.AdminSocket;
import java.util.concurrent.CancellationException;

/** The rows of one answer, on their way to the CLI. */
public final class Answer<R> {
  private final Channel channel;

  Answer(Channel channel) {
    this.channel = channel;
  }

  public void row(R row) {
    channel.write(line(AdminSocket.ROW + Json.write(row)));
  }

  /** Sends a row without waiting for more. */
  public void rowNow(R row) {
    row(row);
    channel.flush();
  }

  /** Whether the CLI keeps up. Throws if it has gone, which ends the job that asks. */
  public boolean isReady() {
    if (!channel.isActive()) {
      throw new CancellationException();
    }
    if (!channel.isWritable()) {
      channel.flush();
    }
    return channel.isWritable();
  }

  void end(String lastLine) {
    channel.writeAndFlush(line(lastLine)).addListener(ChannelFutureListener.CLOSE);
  }

  private static ByteBuf line(String text) {
    return Unpooled.copiedBuffer(text + '\n', UTF_8);
  }
}
