package io.squidpilot.harness.differential;

/** What an operator may have in squid.conf. Any of these can be combined. */
public enum Setting {
  COLLAPSED_FORWARDING("collapsed_forwarding on"),
  WHOLE_DOWNLOADS("range_offset_limit none", "quick_abort_min -1 KB"),
  REFRESH_OVERRIDES(
      "refresh_pattern . 1440 50% 4320 override-expire ignore-private ignore-no-store"
          + " ignore-reload"),
  STORE_ID("store_id_program DIR/store-id", "store_id_children 1 startup=1 queue-size=10000"),
  URL_REWRITING(
      "url_rewrite_program DIR/rewrite", "url_rewrite_children 1 startup=1 queue-size=10000"),
  AUTHENTICATION(
      "auth_param basic program DIR/accept",
      "auth_param basic children 1 startup=1 queue-size=10000",
      "acl users proxy_auth REQUIRED",
      "http_access deny !users"),
  /** Its timeout is ours too. */
  OTHER_ICAP_SERVICE(
      "icap_enable on",
      "icap_preview_enable on",
      "icap_io_timeout 2 seconds",
      "icap_service scanner respmod_precache icap://127.0.0.1:SCANNER/scan bypass=on",
      "adaptation_access scanner allow all"),
  WORKERS("workers 2", "memory_cache_shared off");

  private final String lines;

  Setting(String... lines) {
    this.lines = String.join("\n", lines) + "\n";
  }

  String lines() {
    return lines;
  }
}
