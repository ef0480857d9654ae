package io.squidpilot.cli.setup;

import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.squid.HookupProtocol;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The part of the {@link Hookup} that lets the service veto replies. */
final class IcapHookup {
  static final String SERVICE = "squidpilot_resp";
  static final String ROUTE =
      "adaptation_access squidpilot_resp allow squidpilot_get squidpilot_200";

  private static final String GLOBAL_SETTINGS =
      """
      # Global: if squidpilot hangs or is down, Squid gives up after a second and carries on.
      icap_connect_timeout 1 second
      icap_io_timeout 1 second
      icap_service_failure_limit 3 in 10 seconds
      icap_service_revival_delay 30
      """;

  /** Scanners need longer than we do, and Squid has one timeout for all services. */
  static final String SHARED_TIMEOUT = "icap_io_timeout 30 seconds";

  private static final String RETRIES =
      """
      # Global: bypass=on does not cover a connection that is reset, as when squidpilot is killed.
      # Trying again does: the next connection is refused, and that is bypassed.
      icap_retry_limit 3
      """;

  private static final String VETO_BY_NOTE =
      """
      acl squidpilot_copy annotate_transaction squidpilot_store="%{HEADER}adapt::<last_h"
      acl squidpilot_veto note squidpilot_store no
      store_miss deny squidpilot_copy squidpilot_veto
      """;

  private static final String VETO_BY_HEADER =
      """
      acl squidpilot_veto rep_header HEADER ^no$
      store_miss deny squidpilot_veto
      reply_header_access HEADER deny all
      """;

  private IcapHookup() {}

  static String lines(Config config, SquidConf existing, Veto veto) {
    String service =
        """

        # Global: turns on ICAP and its previews. Only the headers of misses are sent to squidpilot.
        icap_enable on
        icap_preview_enable on
        %sicap_service squidpilot_resp respmod_precache icap://%s%s bypass=on on-overload=bypass max-conn=%d
        acl squidpilot_get method GET
        acl squidpilot_200 http_status 200
        """
            .formatted(
                timeouts(existing) + (existing.has("icap_retry_limit") ? "" : RETRIES),
                Hookup.reachable(config.get(Settings.ICAP)),
                veto == Veto.HEADER ? HookupProtocol.SQUID_4_SERVICE : HookupProtocol.SERVICE,
                // Squid must stop short of our limit, where we would reset its connections.
                Math.max(1, config.get(Settings.CONNECTIONS) * 3 / 4));
    boolean needsMeta =
        existing.has("store_id_program") || !config.get(Settings.WORKER_PORTS).isEmpty();
    return service
        + (needsMeta
            ? "adaptation_meta %s \"%s\"\n"
                .formatted(HookupProtocol.META_HEADER, HookupProtocol.META_FORMAT)
            : "")
        + routing(existing)
        + vetoLines(veto);
  }

  static String vetoLines(Veto veto) {
    return (veto == Veto.HEADER ? VETO_BY_HEADER : VETO_BY_NOTE)
        .replace("HEADER", HookupProtocol.VETO_HEADER);
  }

  /** The first rule that sends replies to a service of the operator's, if ours pre-empts it. */
  static Optional<SquidConf.Directive> shadowedRule(SquidConf conf) {
    return conf.all("adaptation_access").stream()
        .dropWhile(rule -> !rule.text().equals(ROUTE))
        .filter(rule -> !rule.argument(0).equals(SERVICE) && rule.argument(1).equals("allow"))
        .filter(rule -> seesReplies(conf, rule.argument(0)))
        .findFirst();
  }

  private static String timeouts(SquidConf existing) {
    if (!existing.has("icap_service")) {
      return GLOBAL_SETTINGS;
    }
    return existing.has("icap_io_timeout")
        ? ""
        : """
        # TO DO: add '%s', or as little as your own ICAP service allows.
        # Without it, misses wait for read_timeout, 15 minutes by default, if squidpilot hangs.
        """
            .formatted(SHARED_TIMEOUT);
  }

  /** The first matching rule picks the only service, so ours must never shadow a virus scanner. */
  private static String routing(SquidConf existing) {
    List<SquidConf.Directive> rules =
        existing.all("adaptation_access").stream()
            .filter(rule -> seesReplies(existing, rule.argument(0)))
            .toList();
    if (rules.isEmpty()) {
      return ROUTE + "\n";
    }
    SquidConf.Directive first = rules.get(0);
    String theirs = first.argument(0);
    if (first.arguments().equals(List.of(theirs, "allow", "all"))
        && alternatives(existing, theirs).isEmpty()) {
      List<String> chain = members(existing, "adaptation_service_chain", theirs);
      return """
      # Your own service sees every reply first, as before.
      adaptation_service_chain squidpilot_chain %s squidpilot_resp
      adaptation_access squidpilot_chain allow squidpilot_get squidpilot_200
      """
          .formatted(chain.isEmpty() ? theirs : String.join(" ", chain));
    }
    return """
    # TO DO: %s chooses which replies %s sees, and a rule here would override it.
    # For vetoes, end that service's adaptation_service_chain with squidpilot_resp.
    # Until then, what should not be stored is purged afterwards.
    """
        .formatted(first.place(), theirs);
  }

  private static boolean seesReplies(SquidConf existing, String name) {
    Set<String> names = new HashSet<>(Set.of(name));
    names.addAll(members(existing, "adaptation_service_chain", name));
    names.addAll(alternatives(existing, name));
    return Stream.concat(
            existing.all("icap_service").stream(), existing.all("ecap_service").stream())
        .anyMatch(
            service ->
                names.contains(service.argument(0)) && service.argument(1).startsWith("respmod"));
  }

  /** The members of a set, which cannot be chained. An icap_class is a set by its older name. */
  private static List<String> alternatives(SquidConf existing, String group) {
    return Stream.of("adaptation_service_set", "icap_class")
        .flatMap(kind -> members(existing, kind, group).stream())
        .toList();
  }

  private static List<String> members(SquidConf existing, String kind, String group) {
    return existing.all(kind).stream()
        .filter(line -> line.argument(0).equals(group))
        .flatMap(line -> line.arguments().stream().skip(1))
        .toList();
  }
}
