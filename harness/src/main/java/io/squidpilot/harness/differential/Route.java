package io.squidpilot.harness.differential;

/** How requests reach Squid, and go on from there. The origin also plays the parent. */
public enum Route {
  DIRECT("", ""),
  PARENT("", Route.PEER + "\nnever_direct allow all\n"),
  ACCELERATOR("accel", Route.PEER + " originserver\nnever_direct allow all\n"),
  BUMPING(
      "ssl-bump tls-cert=DIR/both.pem generate-host-certificates=off",
      // With a session cache, workers die in "squid -z".
      """
      tls_outgoing_options cafile=DIR/cert.pem
      ssl_bump bump all
      sslproxy_session_cache_size 0
      """);

  private static final String PEER =
      "cache_peer 127.0.0.1 parent ORIGIN 0 no-query no-digest no-netdb-exchange";

  private final String portOptions;
  private final String lines;

  Route(String portOptions, String lines) {
    this.portOptions = portOptions;
    this.lines = lines;
  }

  String portLine(int port) {
    return "http_port 127.0.0.1:" + port + " " + portOptions + "\n";
  }

  String lines() {
    return lines;
  }
}
