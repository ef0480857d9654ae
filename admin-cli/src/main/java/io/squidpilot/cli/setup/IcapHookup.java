package io.squidpilot.cli.setup;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.squid.HookupProtocol;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The part of the {@link Hookup} that lets the service veto replies. */
final class IcapHookup {
  static final String SERVICE = "squidpilot_resp";

  /** The port of an ICAP URL that names none. */
  static final int STANDARD_PORT = 1344;

  /** The acl of the replies that the service is asked about. */
  static final String JUDGED = "squidpilot_judged";

  static final String ROUTE = "adaptation_access " + SERVICE + " allow " + JUDGED;

  /** Shorter replies are stored unasked: asking would cost Squid more than storing them does. */
  static final int MIN_LENGTH = 10_000;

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

  /** Five digits stand for {@link #MIN_LENGTH}. */
  private static final String SELECTION =
      """
      # Squid asks only where a veto can pay. A reply of unknown length must never pass ICAP: if its
      # origin cut it off, it would be cached as whole. A vetoed range costs the whole file again.
      acl squidpilot_get method GET
      acl squidpilot_200 http_status 200
      acl squidpilot_range req_header Range .
      acl squidpilot_sized rep_header Content-Length .
      acl squidpilot_large rep_header Content-Length ^[0-9]{5}
      # Small replies pass only if squidpilot needs the request's headers to name their variant.
      acl squidpilot_vary rep_header Vary .
      acl squidpilot_encoded rep_header Vary -i ^accept-encoding$
      acl squidpilot_variant all-of squidpilot_vary !squidpilot_encoded squidpilot_sized
      acl squidpilot_wanted any-of squidpilot_large squidpilot_variant
      """;

  private static final String SMALL_TOO =
      """
      # In a rock store even a small object can displace a valuable one, so Squid asks about those too.
      acl squidpilot_wanted any-of squidpilot_sized
      """;

  private static final String JUDGED_ACL =
      "acl " + JUDGED + " all-of squidpilot_wanted squidpilot_get squidpilot_200 !squidpilot_range";

  private static final String VETO_BY_NOTE =
      """
      acl squidpilot_copy annotate_transaction squidpilot_store="%{HEADER}adapt::<last_h"
      acl squidpilot_veto note squidpilot_store no
      """;

  private static final String VETO_BY_HEADER =
      """
      acl squidpilot_veto rep_header HEADER ^no$
      reply_header_access HEADER deny all
      """;

  private IcapHookup() {}

  /** A rule for an ICAP service that Squid ignores today, and would obey if we turned ICAP on. */
  static Optional<SquidConf.Directive> dormantRule(SquidConf existing) {
    List<String> theirs =
        existing.all("icap_service").stream().map(service -> service.argument(0)).toList();
    return existing.all("adaptation_access").stream()
        .filter(rule -> !existing.isOn("icap_enable") && rule.argument(1).equals("allow"))
        .filter(rule -> !Collections.disjoint(services(existing, rule.argument(0)), theirs))
        .findFirst();
  }

  static String lines(Config config, SquidConf existing, Veto veto) {
    String service =
        """

        # Global: turns on ICAP and its previews. Only the headers of misses are sent to squidpilot.
        icap_enable on
        icap_preview_enable on
        %sicap_service squidpilot_resp respmod_precache icap://%s%s bypass=on on-overload=bypass max-conn=%d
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
        + SELECTION
        + (existing.all("cache_dir").stream().anyMatch(dir -> dir.argument(0).equals("rock"))
            ? SMALL_TOO
            : "")
        + judged(existing, veto)
        + routing(existing)
        + (veto == Veto.HEADER ? VETO_BY_HEADER : VETO_BY_NOTE)
            .replace("HEADER", HookupProtocol.VETO_HEADER)
        + AccessList.STORE_MISS.deny(existing, vetoAcls(veto));
  }

  /** The acls of the store_miss rule. */
  static String vetoAcls(Veto veto) {
    return veto == Veto.HEADER ? "squidpilot_veto" : "squidpilot_copy squidpilot_veto";
  }

  static boolean collapses(SquidConf conf) {
    return conf.isOn("collapsed_forwarding");
  }

  /** The first rule that sends replies to a service of the operator's, if ours pre-empts it. */
  static Optional<SquidConf.Directive> shadowedRule(SquidConf conf) {
    return conf.all("adaptation_access").stream()
        .dropWhile(rule -> !rule.argument(0).equals(SERVICE))
        .filter(rule -> !rule.argument(0).equals(SERVICE) && rule.argument(1).equals("allow"))
        .filter(rule -> seesReplies(conf, rule.argument(0)))
        .findFirst();
  }

  /** The operator's own rules that send us replies which we must not see. */
  static List<SquidConf.Directive> unguardedRules(SquidConf conf) {
    return conf.withoutOurs().all("adaptation_access").stream()
        .filter(rule -> rule.argument(1).equals("allow") && !rule.arguments().contains(JUDGED))
        .filter(rule -> services(conf, rule.argument(0)).contains(SERVICE))
        .toList();
  }

  private static String judged(SquidConf existing, Veto veto) {
    if (veto == Veto.HEADER) {
      return collapses(existing)
          ? "# With collapsed_forwarding on, a veto would make each waiting client fetch for"
              + " itself.\n"
              + JUDGED_ACL
              + " !all\n"
          : JUDGED_ACL + "\n";
    }
    return """
    # A veto would make each collapsed client fetch for itself. This rule never matches, but Squid
    # tries it only while collapsed_forwarding is on, and so marks the requests not to ask about.
    acl squidpilot_mark annotate_transaction squidpilot_shared=yes
    acl squidpilot_shared note squidpilot_shared yes
    %s%s !squidpilot_shared
    """
        .formatted(
            AccessList.COLLAPSED_FORWARDING_ACCESS.deny(existing, "squidpilot_mark !all"),
            JUDGED_ACL);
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
        && alternatives(existing, theirs).isEmpty()
        && !services(existing, theirs).contains(SERVICE)) {
      List<String> chain = members(existing, "adaptation_service_chain", theirs);
      return """
      # Your own service sees every reply first, as before.
      adaptation_service_chain squidpilot_chain %s squidpilot_resp
      adaptation_access squidpilot_chain allow squidpilot_judged
      """
          .formatted(chain.isEmpty() ? theirs : String.join(" ", chain));
    }
    return """
    # TO DO: %s chooses which replies %s sees, and a rule here would override it.
    # For vetoes, define a second adaptation_service_chain that ends with squidpilot_resp, and put
    # a copy of that rule above it, for the new chain and with squidpilot_judged among its acls.
    # Until then, what should not be stored is purged afterwards.
    """
        .formatted(first.place(), theirs);
  }

  /** The services that a rule's target stands for. */
  private static Set<String> services(SquidConf existing, String name) {
    Set<String> names = new HashSet<>(Set.of(name));
    names.addAll(members(existing, "adaptation_service_chain", name));
    names.addAll(alternatives(existing, name));
    return names;
  }

  private static boolean seesReplies(SquidConf existing, String name) {
    Set<String> names = services(existing, name);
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
