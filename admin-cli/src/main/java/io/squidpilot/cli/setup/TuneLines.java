package io.squidpilot.cli.setup;

import static java.util.stream.Collectors.joining;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.cli.conf.SquidConf.Directive;
import io.squidpilot.cli.storeid.HelperRequest;
import io.squidpilot.cli.storeid.Manifest;
import io.squidpilot.cli.storeid.StoreIdHelper;
import io.squidpilot.engine.tune.Change;
import io.squidpilot.engine.tune.Kind;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.HookupProtocol;
import io.squidpilot.service.internal.squid.SquidRequests;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** The squid.conf lines of the applied changes, with the guards that sharing needs. */
final class TuneLines {
  static final String KEY_ACL = "squidpilot_tune_key";

  private static final String HEADING =
      "# Written by 'squidpilot tune', which replaces this file. 'squidpilot tune --undo' removes"
          + " it.\n";
  private static final String SQUIDS_EXTRAS = "%>a/%>A %un %>rm myip=%la myport=%lp";

  private static final String ANONYMOUS =
      """

      acl squidpilot_tune_get method GET
      acl squidpilot_tune_authorization req_header Authorization .
      acl squidpilot_tune_cookie req_header Cookie .
      acl %s all-of squidpilot_tune_get !squidpilot_tune_authorization !squidpilot_tune_cookie
      """
          .formatted(Change.ANONYMOUS_ACL);

  private final Manifest manifest;
  private final boolean purges;
  private final boolean needsMeta;
  private final SquidConf theirs;
  private final List<Tuning.Applied> sharing;

  /** With {@code purges}, the helper does the job of purge_helper in front of the operator's. */
  TuneLines(Manifest manifest, SquidConf conf, boolean purges) {
    this.purges = purges;
    this.manifest = manifest;
    this.theirs = conf.withoutOurs();
    this.needsMeta =
        conf.all("icap_service").stream()
                .anyMatch(line -> line.argument(0).equals(IcapHookup.SERVICE))
            && conf.all("adaptation_meta").stream()
                .noneMatch(
                    line ->
                        line.argument(0).equals(HookupProtocol.META_HEADER)
                            && !line.file().endsWith(TuneFiles.FIRST));
    this.sharing =
        manifest.changes().stream().filter(each -> each.change().kind().shares()).toList();
  }

  /** What goes above every other line. */
  String first(Path helper, Path manifestFile) {
    String changes = ofChanges(manifest.changes().stream(), Change::firstLines);
    return needsHelper()
        ? HEADING + ANONYMOUS + guards() + changes + access() + program(helper, manifestFile)
        : HEADING + ANONYMOUS + changes;
  }

  /** What goes below every other line. Of several sizes, the largest comes last and wins. */
  String last() {
    Stream<Tuning.Applied> bySize =
        manifest.changes().stream().sorted(Comparator.comparingLong(each -> each.change().bytes()));
    return HEADING + ofChanges(bySize, Change::lastLines) + (needsHelper() ? children() : "");
  }

  private boolean needsHelper() {
    return purges || !sharing.isEmpty();
  }

  private static String ofChanges(
      Stream<Tuning.Applied> changes, Function<Change, List<String>> lines) {
    return changes
        .map(Tuning.Applied::change)
        .filter(change -> !lines.apply(change).isEmpty())
        .map(change -> "\n# " + change.id() + "\n" + String.join("\n", lines.apply(change)) + "\n")
        .collect(joining());
  }

  private String guards() {
    String proxy =
        manifest.proxyHost().matches("127\\..*|0(:0)*:1") ? "" : " " + manifest.proxyHost();
    return """
    acl squidpilot_tune_host src 127.0.0.1 ::1%s
    acl squidpilot_tune_read method GET HEAD
    acl squidpilot_tune_check req_header %2$s ^%3$s$
    acl squidpilot_tune_marked req_header %2$s ^(%3$s|%4$s)$

    # A check of a URL at its origin passes the helper and the cache by.
    store_id_access deny squidpilot_tune_host squidpilot_tune_check
    range_offset_limit 0 squidpilot_tune_host squidpilot_tune_check
    %5$s
    # Only a 200 is stored under a shared ID, and of a mirror only what the helper can check.
    acl squidpilot_tune_shared note %6$s
    acl squidpilot_tune_mirror note %6$s %7$s
    acl squidpilot_tune_200 http_status 200
    acl squidpilot_tune_strict rep_header Cache-Control -i (no-cache|-revalidate|s-maxage)
    acl squidpilot_tune_private rep_header Cache-Control -i (private|no-store)
    acl squidpilot_tune_varies rep_header Vary .
    acl squidpilot_tune_encoded rep_header Vary -i ^accept-encoding$
    store_miss deny squidpilot_tune_shared !squidpilot_tune_200
    store_miss deny squidpilot_tune_shared squidpilot_tune_private
    store_miss deny squidpilot_tune_mirror squidpilot_tune_strict
    %8$s%9$s\
    """
        .formatted(
            proxy,
            AccessLogLine.PREFETCH_HEADER,
            Checks.Source.ORIGIN.marker(),
            Checks.Source.CACHE.marker(),
            AccessList.CACHE.deny(theirs, "squidpilot_tune_host squidpilot_tune_check"),
            StoreIdHelper.NOTE,
            Kind.MIRROR.label(),
            AccessList.STORE_MISS.deny(
                theirs, "squidpilot_tune_mirror squidpilot_tune_varies !squidpilot_tune_encoded"),
            needsMeta
                ? "adaptation_meta %s \"%s\"\n"
                    .formatted(HookupProtocol.META_HEADER, HookupProtocol.META_FORMAT)
                : "");
  }

  private String access() {
    return """

    # The helper may check the URLs above, and read what mirrors share. No client may ask for an ID.
    acl squidpilot_tune_ids dstdomain -n %s
    acl squidpilot_tune_helper dstdomain -n %s
    acl squidpilot_tune_readable dstdomain -n %2$s%s
    acl squidpilot_tune_checked any-of squidpilot_tune_readable %s
    http_access allow squidpilot_tune_host squidpilot_tune_marked squidpilot_tune_read squidpilot_tune_checked
    http_access deny squidpilot_tune_ids squidpilot_tune_get
    http_access deny squidpilot_tune_ids !squidpilot_tune_host
    # Its readings of stored copies are no traffic, and stay out of the logs.
    acl squidpilot_tune_request has request
    access_log none squidpilot_tune_request squidpilot_tune_host squidpilot_tune_marked squidpilot_tune_ids !squidpilot_tune_helper
    store_id_access allow squidpilot_tune_helper
    %s\
    """
        .formatted(
            Checks.DOMAIN,
            Checks.HELPER_HOST,
            sharing.stream()
                .filter(rule -> rule.change().kind() == Kind.MIRROR)
                .map(rule -> " " + rule.domain())
                .collect(joining()),
            sharing.stream().map(rule -> rule.change().acl()).collect(joining(" ")),
            theirs.has("store_id_program")
                ? purgeAccess()
                    + "store_id_access deny squidpilot_tune_ids\n"
                    + AccessList.STORE_ID_ACCESS.keepDefault(theirs, "deny")
                : "");
  }

  private String purgeAccess() {
    return purges
        ? "acl %1$s req_header %2$s .\nstore_id_access allow squidpilot_tune_host %1$s\n"
            .formatted(KEY_ACL, SquidRequests.KEY_HEADER)
        : "";
  }

  private static String program(Path helper, Path manifestFile) {
    return "\n"
        + "# Squid appends any later store_id_program line, and the helper passes other URLs"
        + " on to it.\n"
        + naming("store_id_program", helper, manifestFile);
  }

  private String children() {
    String extras =
        theirs
            .last("store_id_extras")
            .map(Directive::arguments)
            .map(words -> String.join(" ", words).replaceAll("^\"|\"$", ""))
            .orElse(SQUIDS_EXTRAS);
    return """

    # With startup=0, a helper that cannot run does not stop Squid.
    store_id_children 1 startup=0 idle=1 concurrency=1000 queue-size=10000 on-persistent-overload=ERR
    store_id_extras "%s"
    """
        .formatted(
            HelperRequest.format(
                manifest.separator(), theirs.has("store_id_program") ? extras : ""));
  }

  /** A directive whose arguments are paths, in quotes if they need them. */
  static String naming(String directive, Path... paths) {
    if (Stream.of(paths).allMatch(path -> path.toString().matches("[\\w/.+@-]+"))) {
      return directive + Stream.of(paths).map(path -> " " + path).collect(joining()) + "\n";
    }
    return "configuration_includes_quoted_values on\n"
        + directive
        + Stream.of(paths).map(path -> " \"" + path + "\"").collect(joining())
        + "\nconfiguration_includes_quoted_values off\n";
  }
}
