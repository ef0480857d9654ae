package io.squidpilot.service.internal.testing;

import static java.util.stream.Collectors.joining;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.squidpilot.service.internal.events.Exchange;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.HookupProtocol;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A request to a {@link FakeSquid}, with what its origin would answer: by default a fresh 200. */
public final class Transaction {
  final String url;
  final long bodyBytes;
  final HttpHeaders request = new DefaultHttpHeaders();
  final HttpHeaders reply = new DefaultHttpHeaders();
  String method = "GET";
  int status = 200;
  String hierarchy = "HIER_DIRECT";
  boolean aborted;

  public Transaction(String url, long bodyBytes) {
    this.url = url;
    this.bodyBytes = bodyBytes;
    reply
        .set("Content-Type", "application/octet-stream")
        .set("Content-Length", bodyBytes)
        .set("Cache-Control", "max-age=864000");
  }

  public Transaction method(String name) {
    method = name;
    return this;
  }

  public Transaction requestHeader(String name, String value) {
    request.set(name, value);
    return this;
  }

  /** Sets a header of the reply. An empty value removes it. */
  public Transaction replyHeader(String name, String value) {
    reply.set(name, value.isEmpty() ? List.of() : List.of(value));
    return this;
  }

  public Transaction status(int code) {
    status = code;
    return this;
  }

  /** The reply comes from a parent with the option proxy-only. */
  public Transaction fromProxyOnlyParent() {
    hierarchy = "FIRSTUP_PARENT";
    return this;
  }

  /** The client hangs up half way. */
  public Transaction aborted() {
    aborted = true;
    return this;
  }

  Exchange toExchange(String storeId) {
    return new Exchange(
        new DefaultHttpHeaders()
            .set(HookupProtocol.META_HEADER, "1 " + (storeId.equals(url) ? "-" : storeId)),
        new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.valueOf(method), url, request),
        new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status), reply));
  }

  /** The line that the hook-up's logformat makes of it. */
  String toLogLine(long millis, String tag, String storeId, boolean vetoed) {
    boolean hit = tag.contains("HIT");
    Map<String, Object> values = new HashMap<>();
    values.put("%ts.%03tu", "%d.%03d".formatted(millis / 1000, millis % 1000));
    values.put("%tr", 1);
    values.put("%>a", "192.0.2.1");
    values.put("%Ss", tag + (aborted ? "_ABORTED" : ""));
    values.put("%03>Hs", status == 200 && request.contains("Range") ? 206 : status);
    values.put("%<st", 340 + (aborted ? bodyBytes / 2 : bodyBytes));
    values.put("%rm", method);
    values.put("%#>ru", url);
    values.put("%#mt", reply.get("Content-Type", "-"));
    values.put("%Sh", hit ? "HIER_NONE" : hierarchy);
    values.put("%#{X-Squidpilot-Store}adapt::<last_h", vetoed ? "no" : "-");
    values.put("%#{store-id}note", storeId.equals(url) ? "-" : storeId);
    values.put("${process_number}", 1);
    return Stream.of(AccessLogLine.FORMAT.split(" "))
        .map(code -> values.getOrDefault(code, code.startsWith("%") ? header(code) : code))
        .map(value -> value.toString().replace("%", "%25").replace(" ", "%20"))
        .collect(joining(" "));
  }

  private String header(String code) {
    String name = code.replaceFirst(".*\\{(.*)}.*", "$1");
    return (code.endsWith("<h") ? reply : request).get(name, "-");
  }
}
