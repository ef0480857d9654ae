package io.squidpilot.service.internal.web;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.util.NetUtil;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Turns away the requests that the web port must not answer. */
final class RequestFilter {
  private RequestFilter() {}

  static Optional<Reply> refusalOf(HttpRequest request, List<String> hosts) {
    if (request.decoderResult().isFailure()) {
      return refuse(
          HttpResponseStatus.BAD_REQUEST,
          "The request is not HTTP, or its line or headers are over 32 KiB.");
    }
    if (request.headers().contains(HttpHeaderNames.VIA)) {
      return refuse(
          HttpResponseStatus.FORBIDDEN,
          "Requests through a proxy are refused, since Squid's clients could send them. Connect"
              + " directly.");
    }
    if (!request.headers().getAll(HttpHeaderNames.HOST).stream()
        .allMatch(host -> isOurs(host, hosts))) {
      return refuse(
          HttpResponseStatus.FORBIDDEN,
          "Unknown host name. Use an IP address, or add the name to listen.web_hosts.");
    }
    // Another site may link to the dashboard, but not make a browser probe it or keep it busy.
    String site = request.headers().get("Sec-Fetch-Site", "none");
    if (site.endsWith("-site") && !request.uri().equals("/")) {
      return refuse(
          HttpResponseStatus.FORBIDDEN,
          "Requests from another site's page are refused. Type the address.");
    }
    if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
      return refuse(
          HttpResponseStatus.METHOD_NOT_ALLOWED,
          "This port is read-only. Use the squidpilot command.");
    }
    return Optional.empty();
  }

  /** A stranger's name may resolve to our address, and would then let their page read ours. */
  private static boolean isOurs(String header, List<String> hosts) {
    String host = withoutPort(header);
    return host.equals("localhost")
        || NetUtil.isValidIpV4Address(host)
        || NetUtil.isValidIpV6Address(host)
        || hosts.stream().map(RequestFilter::withoutPort).anyMatch(host::equals);
  }

  private static String withoutPort(String authority) {
    return authority.toLowerCase(Locale.ROOT).replaceFirst("\\.?(:\\d{0,5})?$", "");
  }

  private static Optional<Reply> refuse(HttpResponseStatus status, String message) {
    return Optional.of(Reply.text(status, message));
  }
}
