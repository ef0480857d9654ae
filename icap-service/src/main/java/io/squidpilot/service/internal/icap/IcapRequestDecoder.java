package io.squidpilot.service.internal.icap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.CorruptedFrameException;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.LastHttpContent;
import io.squidpilot.engine.text.Printable;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decodes bytes into {@link IcapRequest} messages and their bodies.
 *
 * <table>
 *   <caption>Limits</caption>
 *   <tr><th>Part<th>Limit<th>Beyond it
 *   <tr><td>ICAP head, or a chunk's size line<td>32 KiB<td>{@link DecoderException}
 *   <tr><td>HTTP heads together<td>256 KiB<td>dropped, and the request marked as oversized
 *   <tr><td>Body<td>none<td>passed on in pieces as it arrives
 * </table>
 *
 * <p>After a {@link DecoderException} the framing is lost, and all further input is discarded.
 */
final class IcapRequestDecoder extends ByteToMessageDecoder {
  private static final int MAX_ICAP_HEAD_BYTES = 32 * 1024;
  static final int MAX_HTTP_HEADS_BYTES = 256 * 1024;

  private static final Pattern REQUEST_LINE =
      Pattern.compile("([\\w-]+) ([^\\s?]+)\\S* ICAP/1\\.0");
  private static final Pattern CHUNK_SIZE = Pattern.compile("(\\p{XDigit}{1,15})[ \t]*(;.*)?");
  private static final byte[] NO_HEAD = {};

  private enum State {
    READ_REQUEST_LINE,
    READ_HEADER,
    READ_HTTP_HEADS,
    SKIP_HTTP_HEADS,
    READ_CHUNK_SIZE,
    READ_CHUNK_DATA,
    READ_CHUNK_END,
    READ_TRAILER,
    BROKEN
  }

  private State state = State.READ_REQUEST_LINE;
  private String method = "";
  private String uri = "";
  private String latestHeader = "";
  private HttpHeaders headers = EmptyHttpHeaders.INSTANCE;
  private Encapsulation sections = new Encapsulation(0, 0, false);
  private int lineBudget = MAX_ICAP_HEAD_BYTES;
  private long remaining;

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    try {
      switch (state) {
        case READ_HTTP_HEADS -> readHttpHeads(in, out);
        case SKIP_HTTP_HEADS -> skipHttpHeads(in, out);
        case READ_CHUNK_DATA -> readChunkData(in, out);
        case BROKEN -> in.skipBytes(in.readableBytes());
        default -> {
          String line = readLine(in);
          if (line != null) {
            onLine(line, in, out);
          }
        }
      }
    } catch (DecoderException | IllegalArgumentException e) {
      state = State.BROKEN;
      throw e;
    }
  }

  private void onLine(String line, ByteBuf in, List<Object> out) {
    switch (state) {
      case READ_REQUEST_LINE -> onRequestLine(line);
      case READ_HEADER -> {
        if (line.isEmpty()) {
          onHeadEnd(in, out);
        } else {
          onHeader(line);
        }
      }
      case READ_CHUNK_SIZE -> {
        // "0; ieof" and "0" end alike: a preview is answered without asking for the rest.
        remaining = Long.parseLong(match(CHUNK_SIZE, line, "chunk size").group(1), 16);
        enter(remaining == 0 ? State.READ_TRAILER : State.READ_CHUNK_DATA);
      }
      case READ_CHUNK_END -> {
        if (!line.isEmpty()) {
          throw new CorruptedFrameException("a chunk is longer than its size");
        }
        enter(State.READ_CHUNK_SIZE);
      }
      default -> {
        if (line.isEmpty()) {
          out.add(LastHttpContent.EMPTY_LAST_CONTENT);
          enter(State.READ_REQUEST_LINE);
        }
      }
    }
  }

  private void onRequestLine(String line) {
    if (!line.isEmpty()) {
      Matcher parts = match(REQUEST_LINE, line, "request line");
      method = parts.group(1);
      uri = parts.group(2);
      headers = DefaultHttpHeadersFactory.headersFactory().withValidation(false).newHeaders();
      latestHeader = "";
      state = State.READ_HEADER;
    }
  }

  private void onHeader(String line) {
    int colon = line.indexOf(':');
    if (Character.isWhitespace(line.charAt(0)) && !latestHeader.isEmpty()) {
      headers.set(
          latestHeader,
          (String.join(", ", headers.getAll(latestHeader)) + " " + line.strip()).strip());
    } else if (colon > 0) {
      latestHeader = line.substring(0, colon);
      headers.add(latestHeader, line.substring(colon + 1).strip());
    } else {
      throw new CorruptedFrameException("bad header " + Printable.quote(line));
    }
  }

  private void onHeadEnd(ByteBuf in, List<Object> out) {
    // Squid's OPTIONS has no Encapsulated header.
    sections =
        Encapsulation.parse(
            headers.get("Encapsulated", method.endsWith("MOD") ? "" : "null-body=0"));
    remaining = sections.headBytes();
    if (remaining > MAX_HTTP_HEADS_BYTES) {
      state = State.SKIP_HTTP_HEADS;
    } else {
      state = State.READ_HTTP_HEADS;
      readHttpHeads(in, out);
    }
  }

  private void readHttpHeads(ByteBuf in, List<Object> out) {
    if (in.readableBytes() >= sections.headBytes()) {
      byte[] request = new byte[sections.requestBytes()];
      byte[] response = new byte[sections.responseBytes()];
      in.readBytes(request).readBytes(response);
      emit(request, response, false, out);
    }
  }

  private void skipHttpHeads(ByteBuf in, List<Object> out) {
    in.skipBytes(take(in));
    if (remaining == 0) {
      emit(NO_HEAD, NO_HEAD, true, out);
    }
  }

  private void emit(byte[] request, byte[] response, boolean oversized, List<Object> out) {
    out.add(
        new IcapRequest(method, uri, headers, request, response, oversized, sections.hasBody()));
    enter(sections.hasBody() ? State.READ_CHUNK_SIZE : State.READ_REQUEST_LINE);
  }

  private void readChunkData(ByteBuf in, List<Object> out) {
    out.add(new DefaultHttpContent(in.readRetainedSlice(take(in))));
    if (remaining == 0) {
      enter(State.READ_CHUNK_END);
    }
  }

  private int take(ByteBuf in) {
    int length = (int) Math.min(remaining, in.readableBytes());
    remaining -= length;
    return length;
  }

  private void enter(State next) {
    state = next;
    lineBudget = MAX_ICAP_HEAD_BYTES;
  }

  private @Nullable String readLine(ByteBuf in) {
    int length = in.bytesBefore(Math.min(in.readableBytes(), lineBudget), (byte) '\n');
    if (length < 0) {
      if (in.readableBytes() >= lineBudget) {
        throw new TooLongFrameException("a head is longer than " + MAX_ICAP_HEAD_BYTES + " bytes");
      }
      return null;
    }
    boolean crlf = length > 0 && in.getByte(in.readerIndex() + length - 1) == '\r';
    String line = in.toString(in.readerIndex(), crlf ? length - 1 : length, ISO_8859_1);
    in.skipBytes(length + 1);
    lineBudget -= length + 1;
    return line;
  }

  private static Matcher match(Pattern pattern, String line, String what) {
    Matcher matcher = pattern.matcher(line);
    if (!matcher.matches()) {
      throw new CorruptedFrameException("bad " + what + " " + Printable.quote(line));
    }
    return matcher;
  }
}
