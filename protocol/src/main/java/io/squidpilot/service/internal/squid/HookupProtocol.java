package io.squidpilot.service.internal.squid;

/** What the lines in squid.conf and the service must agree on. */
public final class HookupProtocol {
  /** The version of the lines. It ends each access log line, except in version 1. */
  public static final int VERSION = 2;

  /** Why the lines of an earlier version should be replaced. */
  public static final String OUTDATED =
      "squidpilot's lines in squid.conf are out of date: they let Squid cache a chunked reply that"
          + " its origin cut off, and slow down every miss. Run 'squidpilot attach' to rewrite"
          + " them.";

  /** The ICAP service that puts its veto among the ICAP headers. */
  public static final String SERVICE = "/respmod";

  /** The ICAP service that puts it among the HTTP headers too. */
  public static final String SQUID_4_SERVICE = "/respmod-206";

  /** The header whose value {@code no} keeps Squid from storing a reply. */
  public static final String VETO_HEADER = "X-Squidpilot-Store";

  /** The ICAP header in which Squid passes its process number and any StoreID. */
  public static final String META_HEADER = "X-Squidpilot-Object";

  /** Its value, in Squid's format codes. */
  public static final String META_FORMAT = "${process_number} %#{store-id}note";

  /** For doctor's test: a URL that ends so is always vetoed, and never counted as traffic. */
  public static final String VETO_PROBE = "/squid-internal-probe/veto";

  /** Its control, which is never vetoed. */
  public static final String STORE_PROBE = "/squid-internal-probe/store";

  private HookupProtocol() {}
}
