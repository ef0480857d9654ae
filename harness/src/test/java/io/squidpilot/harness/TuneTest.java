package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.ONE_SQUID;
import static io.squidpilot.harness.Scenarios.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.tune.TuneFinding;
import io.squidpilot.harness.demo.BuildFarm;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.harness.rig.Sites;
import io.squidpilot.harness.rig.Sites.Page;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Tuning;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code tune} and its helper on a real Squid. */
final class TuneTest {
  private static final String CACHED = "Cache-Control: only-if-cached, max-stale";

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void theSafeChangesCureTheMissesLetNobodyInAndCanBeUndone(String squid) throws IOException {
    try (Rig rig = Scenarios.rig(squid);
        BuildFarm farm = new BuildFarm(rig, "")) {
      rig.start();
      long before = farm.run(BuildFarm.MIRRORS);
      String conf = Processes.read(rig.squid().configFile());
      awaitSafe(rig, "too-large", "query", "mirror", "range");

      farm.edit("tune", "--apply", "safe");
      farm.publish();

      assertThat(before).isGreaterThan(farm.distinctBytes() * 29 / 10);
      assertThat(farm.run(BuildFarm.MIRRORS)).isLessThan(farm.distinctBytes() * 11 / 10);
      eventually(
          () ->
              assertThat(report(rig).applied())
                  .hasSize(4)
                  .allMatch(effect -> effect.savedBytes() > effect.costBytes()));
      checkThatStrangersAreRefused(rig, farm);
      checkThatAnErrorStaysWithItsMirror(rig, farm);
      checkCommandsByTheClientsUrl(rig, farm);
      checkThatAForgeryEndsTheRule(rig, farm);
      checkThatNoSignatureIsKept(rig, farm);

      farm.edit("tune", "--undo");
      assertThat(rig.squid().configFile()).hasContent(conf);
      assertThat(directoryOf(rig)).doesNotExist();
    }
  }

  @Test
  void theHelperChainsNeedsNoServiceAndLeavesWithDetach() throws IOException {
    try (Rig rig = Scenarios.rig();
        BuildFarm farm = new BuildFarm(rig, theirHelper(rig))) {
      rig.pilotLines("purge_helper = true").pilot().start();
      rig.startSquidAlone();
      String conf = Processes.read(rig.squid().configFile());
      farm.edit("attach");
      checkThatAVariantOfSeveralHeadersIsPurged(rig, farm);
      farm.run(BuildFarm.MIRRORS);
      String query = awaitSafe(rig, "query").get(0).id();
      farm.edit("tune", "--apply", query);
      byte[] theirs = Sites.content("theirs", 20_000);
      farm.sites().put(farm.sites().url("other", "/first/file"), Page.file(theirs));
      rig.pilot().stop();

      farm.fetch(farm.sites().sign(farm.layerUrl(0)), farm.layerBody(0));
      farm.fetch(farm.sites().url("other", "/first/file"), theirs);
      long sent = farm.sites().bytes();
      farm.fetch(farm.sites().sign(farm.layerUrl(0)), farm.layerBody(0));
      farm.fetch(farm.sites().url("other", "/second/file"), theirs);

      assertThat(farm.sites().bytes() - sent).as("one check").isEqualTo(1024);
      farm.edit("detach");
      assertThat(rig.squid().configFile()).hasContent(conf);
      assertThat(directoryOf(rig)).doesNotExist();
      eventually(() -> farm.fetch(farm.sites().sign(farm.layerUrl(1)), farm.layerBody(1)));
    }
  }

  @Test
  void theChangesThatAreNotSafeWorkWhenNamedAndOneThatFailsItsChecksIsRolledBack()
      throws IOException {
    try (Rig rig = Scenarios.rig();
        BuildFarm farm = new BuildFarm(rig, "")) {
      rig.start();
      byte[] body = Sites.content("body", 50_000);
      String lasting = farm.sites().url("other", "/lib-1.2.jar");
      String reloaded = farm.sites().url("other", "/setup.sh");
      farm.sites().put(lasting, new Page(200, Map.of(), body));
      farm.sites().put(reloaded, Page.file(body));
      Runnable job =
          () -> {
            farm.fetch(lasting, body);
            farm.fetch(reloaded, body, "Cache-Control: no-cache");
          };
      Stream.of(1, 2, 3, 4).forEach(round -> job.run());
      String index = farm.sites().url("other", "/dists/InRelease");
      farm.fetch(index, publish(farm, index, 1));
      farm.fetch(index, Sites.content("index", 1001));
      farm.fetch(index, publish(farm, index, 2), "Cache-Control: max-age=0");
      eventually(
          () ->
              assertThat(report(rig).findings())
                  .extracting(TuneFinding::kind)
                  .containsOnly("unchanging", "reload", "stale"));
      String ids = String.join(",", report(rig).findings().stream().map(TuneFinding::id).toList());
      String conf = Processes.read(rig.squid().configFile());
      Path failing =
          script(
              rig,
              "failing",
              "case $2 in reconfigure) [ -e \"$0.failed\" ] || { : >\"$0.failed\"; exit 1; } ;;"
                  + " esac\n"
                  + "exec "
                  + rig.squid().program()
                  + " \"$@\"");

      var failed =
          rig.pilot()
              .cli(
                  "tune",
                  "--apply",
                  ids,
                  "--yes",
                  "--squid",
                  failing.toString(),
                  "--squid-conf",
                  rig.squid().configFile().toString());
      assertThat(failed.out()).contains("Rolled back");
      assertThat(failed.exitCode()).isNotZero();
      assertThat(rig.squid().configFile()).hasContent(conf);
      assertThat(directoryOf(rig)).doesNotExist();

      farm.edit("tune", "--apply", ids);
      job.run();
      long sent = farm.sites().bytes();
      job.run();
      assertThat(farm.sites().bytes()).isEqualTo(sent);
      farm.fetch(index, publish(farm, index, 3));
      farm.fetch(index, publish(farm, index, 4));
      sent = farm.sites().bytes();
      farm.fetch(index, publish(farm, index, 4));
      assertThat(farm.sites().bytes()).as("only revalidated").isEqualTo(sent);
    }
  }

  private static byte[] publish(BuildFarm farm, String index, int version) {
    byte[] body = Sites.content("index", 1000 + version);
    farm.sites().put(index, Page.file(body));
    return body;
  }

  static Tuning report(Rig rig) throws IOException {
    return Json.read(rig.pilot().output("tune", "--json"), Tuning.class);
  }

  static List<TuneFinding> awaitSafe(Rig rig, String... kinds) throws IOException {
    eventually(
        () ->
            assertThat(report(rig).findings())
                .filteredOn(TuneFinding::safe)
                .extracting(TuneFinding::kind)
                .contains(kinds));
    return report(rig).findings().stream()
        .filter(finding -> List.of(kinds).contains(finding.kind()))
        .toList();
  }

  private static void checkThatAVariantOfSeveralHeadersIsPurged(Rig rig, BuildFarm farm) {
    String url = farm.sites().url("tools", "/varied");
    byte[] body = Sites.content("varied", 20_000);
    farm.sites().put(url, Page.file(body).with("Vary", "Origin, Accept-Encoding"));
    farm.fetch(url, body, "Origin: a", "Accept-Encoding: gzip");
    eventually(() -> assertThat(rig.pilot().output("ls")).containsPattern("ranked.*/varied"));

    rig.pilot().output("purge", "--yes", url);

    // A new marker would lead to the old variant, if only the marker had gone.
    farm.fetch(url, body, "Origin: b", "Accept-Encoding: gzip");
    assertThat(rig.client().send("GET", url, CACHED, "Origin: a", "Accept-Encoding: gzip").status())
        .isEqualTo(504);
  }

  private static void checkThatStrangersAreRefused(Rig rig, BuildFarm farm) throws IOException {
    String layer = farm.layerUrl(0);
    String expired = farm.sites().sign(layer);
    farm.fetch(expired, farm.layerBody(0));
    farm.sites().revoke(expired);
    String borrowed = farm.sites().sign(farm.layerUrl(1)).replace(farm.layerUrl(1), layer);
    for (String url : List.of(layer, expired, borrowed, layer + "?until=1&proof=2")) {
      assertThat(rig.client().send("GET", url, "Cache-Control: max-stale").status())
          .as(url)
          .isEqualTo(403);
    }
    assertThat(storedIds(rig))
        .hasSizeGreaterThan(10)
        .allMatch(id -> rig.client().send("GET", id, CACHED).status() == 403);
  }

  private static void checkThatAnErrorStaysWithItsMirror(Rig rig, BuildFarm farm) {
    byte[] body = farm.packageBody(20);
    farm.sites().put(farm.packageUrl(0, 20), Page.status(410).with("Cache-Control", "max-age=600"));
    farm.sites().put(farm.packageUrl(1, 20), Page.file(body));

    assertThat(rig.client().send("GET", farm.packageUrl(0, 20)).status()).isEqualTo(410);
    assertThat(storedIds(rig)).noneMatch(id -> id.contains("/p20/"));
    farm.fetch(farm.packageUrl(1, 20), body);
  }

  private static void checkCommandsByTheClientsUrl(Rig rig, BuildFarm farm) {
    farm.sites().put(farm.packageUrl(0, 21), Page.file(farm.packageBody(21)));
    farm.fetch(farm.packageUrl(0, 21), farm.packageBody(21));
    for (String unseen : List.of(farm.packageUrl(2, 21), farm.sites().sign(farm.layerUrl(2)))) {
      eventually(() -> assertThat(rig.pilot().cli("why", unseen).out()).contains("Stored"));
    }
    assertThat(rig.pilot().output("ls", "--host", "cdn.test"))
        .contains(farm.layerUrl(2))
        .doesNotContain("squidpilot.internal");
    rig.pilot().output("pin", farm.packageUrl(2, 21));
    assertThat(rig.pilot().output("why", farm.packageUrl(0, 21))).contains("pinned");
    rig.pilot().output("unpin", farm.packageUrl(2, 21));

    rig.pilot().output("purge", "--yes", farm.packageUrl(1, 21), farm.layerUrl(2));

    long sent = farm.sites().bytes();
    farm.fetch(farm.packageUrl(0, 21), farm.packageBody(21));
    farm.fetch(farm.sites().sign(farm.layerUrl(2)), farm.layerBody(2));
    assertThat(farm.sites().bytes() - sent)
        .isGreaterThanOrEqualTo(farm.packageBody(21).length + (long) farm.layerBody(2).length);
  }

  /** The forgery has the length, the ETag and all but the last byte of the real file. */
  private static void checkThatAForgeryEndsTheRule(Rig rig, BuildFarm farm) throws IOException {
    byte[] real = farm.packageBody(22);
    byte[] forged = Arrays.copyOf(real, real.length);
    forged[forged.length - 1]++;
    farm.sites().put(farm.packageUrl(0, 22), Page.file(forged));
    farm.sites().put(farm.packageUrl(1, 22), Page.file(real));
    List<String> ids = storedIds(rig).stream().filter(id -> id.contains(".mirror-")).toList();

    farm.fetch(farm.packageUrl(0, 22), forged);
    farm.fetch(farm.packageUrl(1, 22), real);

    eventually(() -> assertThat(rig.pilot().cli("status").out()).contains("withdrawn"));
    eventually(() -> assertThat(ids).isNotEmpty().noneMatch(rig.squid()::holds));
    eventually(
        () ->
            assertThat(report(rig).applied())
                .filteredOn(Tuning.Effect::withdrawn)
                .extracting(Tuning.Effect::kind)
                .containsExactly("mirror"));
    farm.edit(
        "tune",
        "--undo",
        report(rig).applied().stream()
            .filter(Tuning.Effect::withdrawn)
            .findFirst()
            .orElseThrow()
            .id());
    assertThat(report(rig).applied()).hasSize(3);
    assertThat(rig.pilot().cli("status").out()).doesNotContain("withdrawn");
  }

  private static void checkThatNoSignatureIsKept(Rig rig, BuildFarm farm) throws IOException {
    String shown =
        Stream.of("tune", "ls", "misses", "status")
            .map(command -> rig.pilot().cli(command, "--json").out())
            .reduce("", String::concat);
    assertThat(shown).contains(farm.layerUrl(0));
    rig.pilot().stop();
    StringBuilder kept = new StringBuilder(shown + rig.pilot().log());
    for (Path directory : List.of(rig.pilot().stateDir(), directoryOf(rig))) {
      try (Stream<Path> files = Files.list(directory)) {
        files.filter(Files::isRegularFile).forEach(file -> kept.append(Processes.read(file)));
      }
    }
    assertThat(matches("proof=\\p{XDigit}{32}", kept.toString())).isEmpty();
    assertThat(kept.indexOf("proof=***")).isPositive();
  }

  /** The shared IDs in the headers of Squid's swap files. */
  private static List<String> storedIds(Rig rig) {
    String found =
        Processes.run(
            "sh",
            "-c",
            "grep -rahoE 'http://[[:graph:]]*squidpilot.internal/[[:graph:]]*' \"$0\"/cache/00 ||"
                + " :",
            rig.directory().toString());
    return found.lines().toList();
  }

  private static List<String> matches(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(MatchResult::group).toList();
  }

  private static Path directoryOf(Rig rig) {
    return Path.of(rig.squid().configFile() + ".squidpilot-tune");
  }

  private static String theirHelper(Rig rig) throws IOException {
    Path helper =
        script(
            rig,
            "theirs",
            """
            while read -r channel url rest; do
              case $url in
                *other.test*) echo "$channel OK store-id=http://theirs.squid.internal/${url##*/}" ;;
                *) echo "$channel ERR" ;;
              esac
            done
            """);
    return "store_id_program " + helper + "\nstore_id_children 2 startup=1 concurrency=10\n";
  }

  private static Path script(Rig rig, String name, String text) throws IOException {
    Path file = Files.writeString(rig.directory().resolve(name), "#!/bin/sh\n" + text + "\n");
    return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
  }
}
