package io.squidpilot.service.internal.icap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.squidpilot.service.internal.squid.HookupProtocol;

/** The bytes of every reply that the server sends. */
final class IcapReplies {
  static final byte[] CRLF = bytes("\r\n");
  static final byte[] LAST_CHUNK = bytes("0\r\n\r\n");

  private static final String VETO = HookupProtocol.VETO_HEADER + ": no\r\n";
  private static final String NO_BODY = "Encapsulated: null-body=0\r\n\r\n";
  private static final byte[] UNCHANGED = bytes(start("204 No Content", false) + NO_BODY);
  private static final byte[] UNCHANGED_VETOED = bytes(start("204 No Content", true) + NO_BODY);

  private IcapReplies() {}

  static ByteBuf options(String method, boolean offer206) {
    return buffer(
        start("200 OK", false)
            + "Methods: "
            + method
            + "\r\n"
            + "Service: squidpilot\r\n"
            + "Preview: 0\r\n"
            + "Transfer-Preview: *\r\n"
            + (offer206 ? "Allow: 204, 206\r\n" : "Allow: 204\r\n")
            + "Options-TTL: 60\r\n"
            + NO_BODY);
  }

  static ByteBuf unchanged(boolean veto) {
    return Unpooled.wrappedBuffer(veto ? UNCHANGED_VETOED : UNCHANGED);
  }

  static ByteBuf notImplemented() {
    return buffer(start("501 Method Not Implemented", false) + "Connection: close\r\n" + NO_BODY);
  }

  /** The start of a reply that hands the message back. Its body, if any, must follow in chunks. */
  static ByteBuf echo(IcapRequest request, boolean veto) {
    boolean response = request.method().equals("RESPMOD");
    byte[] head = response ? request.responseHead() : request.requestHead();
    return withHead(
        start("200 OK", veto),
        response ? "res" : "req",
        new String(head, ISO_8859_1),
        request.hasBody(),
        "");
  }

  /** A veto for Squid 4, which sees only HTTP headers: the head with one more, and its own body. */
  static ByteBuf vetoInHttpHead(IcapRequest request) {
    String head =
        new String(request.responseHead(), ISO_8859_1).stripTrailing() + "\r\n" + VETO + "\r\n";
    return request.hasBody()
        ? withHead(
            start("206 Partial Content", true), "res", head, true, "0; use-original-body=0\r\n\r\n")
        : withHead(start("200 OK", true), "res", head, false, "");
  }

  static ByteBuf chunkSize(int length) {
    return buffer(Integer.toHexString(length) + "\r\n");
  }

  private static ByteBuf withHead(
      String start, String side, String head, boolean hasBody, String body) {
    String sections =
        (head.isEmpty() ? "" : side + "-hdr=0, ")
            + (hasBody ? side : "null")
            + "-body="
            + head.length();
    return buffer(start + "Encapsulated: " + sections + "\r\n\r\n" + head + body);
  }

  private static String start(String status, boolean veto) {
    return "ICAP/1.0 " + status + "\r\nISTag: \"squidpilot-1\"\r\n" + (veto ? VETO : "");
  }

  private static ByteBuf buffer(String text) {
    return Unpooled.wrappedBuffer(bytes(text));
  }

  private static byte[] bytes(String text) {
    return text.getBytes(ISO_8859_1);
  }
}
