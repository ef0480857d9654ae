package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.ONE_SQUID;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.Origin;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.PrivatePilot.Result;
import io.squidpilot.harness.rig.PrivateSquid;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.ReleasedHookup;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.squid.HookupProtocol;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

final class AttachTest {
  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void attachAndDetachAreRepeatableAndLeaveTheFileAsItWas(String squid) throws IOException {
    try (Rig rig =
        Scenarios.rig(squid)
            .squidLines(Rig.cacheDir(1) + "cache_store_log none\r\n")
            .startSquidAlone()) {
      Path conf = rig.squid().configFile();
      Files.writeString(conf, "# caf\u00e9, in Latin-1\n", ISO_8859_1, StandardOpenOption.APPEND);
      Files.setPosixFilePermissions(conf, PosixFilePermissions.fromString("rw-rw-r--"));
      String original = Processes.read(conf);

      assertThat(run(rig, squid, "attach", "--yes").exitCode())
          .as("with the service down")
          .isEqualTo(3);
      rig.pilot().start();
      assertThat(run(rig, squid, "attach", "--dry-run").out()).contains("+ logformat squidpilot");
      assertThat(run(rig, squid, "attach").err()).contains("--yes");
      assertThat(conf).content(ISO_8859_1).isEqualTo(original);

      Result attached = run(rig, squid, "attach", "--yes");
      assertThat(attached.out()).as(attached.err()).endsWith("Attached.\n");
      Scenarios.fill(rig, "a", 24);
      assertThat(Scenarios.count(rig, Counter.EVICTIONS)).isPositive();
      assertThat(run(rig, squid, "attach", "--yes").out()).contains("Nothing was changed");
      assertThat(backups(rig)).containsExactly(original);

      assertThat(run(rig, squid, "detach", "--yes").out())
          .contains("- logformat squidpilot", "Detached.");
      assertThat(run(rig, squid, "detach", "--yes").out()).contains("Nothing was changed");
      assertThat(conf).content(ISO_8859_1).isEqualTo(original);
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(conf)))
          .isEqualTo("rw-rw-r--");
      assertThat(backups(rig)).hasSize(2);
      awaitDetached(rig);
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void anOlderBlockIsReplacedAndOurPortFollowsTheOperators(String squid) throws IOException {
    try (Rig rig = Scenarios.rig(squid)) {
      Path toml = rig.pilot().configFile();
      int theirs = rig.squid().port();
      int ours = Ports.free();
      Processes.write(toml, Processes.read(toml).replace(":" + theirs, ":" + ours));
      rig.squid().configure(Rig.cacheDir(1));
      Path conf = rig.squid().configFile();
      String original = Processes.read(conf);
      String olderProbe = "acl squidpilot_probe req_header Cache-Control ^only-if-cached\n";
      String older =
          rig.pilot()
              .output("squid-conf", "--for", conf.toString())
              .replaceAll("acl squidpilot_(head|cached|asks) .*\n", "")
              .replaceAll("acl squidpilot_probe .*\n", olderProbe);
      Processes.write(conf, older + original);
      rig.pilot().start();
      rig.squid().start();
      DoctorTest.doctor(rig, 0).has("hookup", "warning", "acl squidpilot_probe all-of");

      Result attached = run(rig, squid, "attach", "--yes");

      assertThat(attached.out()).as(attached.err()).endsWith("Attached.\n");
      assertThat(Processes.read(conf))
          .doesNotContain(olderProbe)
          .containsSubsequence(original, "http_port 127.0.0.1:" + ours)
          .containsOnlyOnce("http_port 127.0.0.1:" + ours);
      String info = "http://private:" + theirs + "/squid-internal-mgr/info";
      assertThat(Client.once(theirs, "GET", info).status()).isEqualTo(200);
      run(rig, squid, "detach", "--yes");
      assertThat(conf).hasContent(original);
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void theReleasedLinesKeepWorkingAndAreRewritten(String squid) {
    try (Rig rig = Scenarios.rig(squid).pilotLines("exceptions.regexes = ['secret']")) {
      Path conf = rig.squid().configFile();
      rig.squid().configure(Rig.cacheDir(1));
      String original = Processes.read(conf);
      rig.squid().configure(ReleasedHookup.lines(rig.pilot()) + Rig.cacheDir(1));
      rig.pilot().start();
      rig.squid().start();
      rig.awaitAttached();
      Scenarios.store(rig, "/100/ordinary");
      assertThat(rig.get("/100/secret") || rig.get("/100/secret")).isFalse();
      assertThat(rig.pilot().output("status")).contains("out of date");
      assertThat(rig.pilot().log()).contains(HookupProtocol.OUTDATED);
      assertThat(doctor(rig).out())
          .containsOnlyOnce(HookupProtocol.OUTDATED)
          .doesNotContain("failure");

      Result attached = run(rig, squid, "attach", "--yes");

      assertThat(attached.out()).as(attached.err()).endsWith("Attached.\n");
      assertThat(Processes.read(conf))
          .containsOnlyOnce("# --- squidpilot begin, version 2")
          .endsWith("end ---\n" + original);
      Scenarios.eventually(
          () -> assertThat(doctor(rig).out()).contains("ok       veto").doesNotContain("hookup"));
      Scenarios.hit(rig, "/100/ordinary");
      assertThat(rig.pilot().status().problems()).isEmpty();
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void offlineServesExpiredCopiesUnlessTheyMustBeRevalidated(String squid) {
    try (Rig rig = Scenarios.rig(squid)) {
      Path conf = rig.squid().configFile();
      rig.squid().configure(Rig.cacheDir(1) + "connect_timeout 7 seconds");
      Processes.write(conf, Processes.read(conf).replaceAll("refresh_pattern.*\n", ""));
      String original = Processes.read(conf);
      rig.pilot().start();
      rig.squid().start();
      rig.origin()
          .withHeaders("plain", "Cache-Control: max-age=1")
          .withHeaders("strict", "Cache-Control: max-age=1, must-revalidate");

      assertThat(run(rig, squid, "attach", "--yes", "--offline").out()).endsWith("Attached.\n");
      assertThat(run(rig, squid, "attach", "--yes").out()).contains("Nothing was changed");
      assertThat(Processes.read(conf))
          .contains("\nmax_stale 30 days\n")
          .doesNotContain("\nconnect_timeout 5");

      Scenarios.store(rig, "/100/plain");
      Scenarios.store(rig, "/100/strict");
      rig.origin().setDown(true);
      Scenarios.eventually(
          () ->
              assertThat(rig.client().send("GET", rig.origin().url("/100/strict")).status())
                  .isGreaterThanOrEqualTo(500));
      assertThat(rig.client().send("GET", rig.origin().url("/100/plain")).body())
          .isEqualTo(Origin.bodyOf("/100/plain"));
      rig.awaitStatus(status -> status.count(Counter.STALE_HITS) == 1);

      run(rig, squid, "detach", "--yes");
      assertThat(Processes.read(conf)).isEqualTo(original);
    }
  }

  @Test
  void aChangeThatDoctorFaultsIsRolledBack() {
    try (Rig rig =
        Scenarios.rig()
            .squidLines(Rig.cacheDir(1) + "cachemgr_passwd secret all\n")
            .pilotLines("squid.manager_password = 'mistyped'")
            .startSquidAlone()) {
      rig.pilot().start();
      String original = Processes.read(rig.squid().configFile());

      Result result = run(rig, PrivateSquid.programs().get(0), "attach", "--yes");

      assertThat(result.exitCode()).isEqualTo(1);
      assertThat(result.out()).contains("manager_password = ", "Rolled back");
      assertThat(rig.squid().configFile()).hasContent(original);
      awaitDetached(rig);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "no_such_directive on, 2, squid.conf(",
    "cache deny all, 1, cache allow all",
    "cachemgr_passwd secret all, 1, manager_password",
    "'workers 2\ncache_mem 8 MB', 1, memory_cache_shared off",
    "cache_store_log stdio:DIR/store.log, 2, store_log_copy",
    "acl squidpilot_host src 127.0.0.1, 2, added by hand",
    "'# --- squidpilot begin', 2, without the other"
  })
  void aFileThatCannotBeAttachedIsLeftAlone(String line, int exitCode, String explanation)
      throws IOException {
    try (Rig rig = Scenarios.rig()) {
      rig.squid().configure(Rig.cacheDir(1) + line + "\n");
      String original = Processes.read(rig.squid().configFile());

      String toml = Processes.read(rig.pilot().configFile());

      for (String option : List.of("--dry-run", "--yes")) {
        Result result = run(rig, PrivateSquid.programs().get(0), "attach", option);

        assertThat(result.exitCode()).as(result.toString()).isEqualTo(exitCode);
        assertThat(result.out() + result.err()).contains(explanation);
      }
      assertThat(rig.pilot().configFile()).hasContent(toml);
      assertThat(rig.squid().configFile()).hasContent(original);
      assertThat(backups(rig)).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void aByteOrderMarkIsNamed(String charset, @TempDir Path directory) throws IOException {
    Path conf =
        Files.write(directory.resolve("squid.conf"), "\ufeffhttp_port 3128\n".getBytes(charset));

    assertThat(PrivatePilot.runCli("attach", "--dry-run", "--squid-conf", conf.toString()).err())
        .contains("byte order mark");
  }

  /** Only our lines turn PURGE on. */
  private static void awaitDetached(Rig rig) {
    Processes.waitUntil(
        () -> {
          try {
            return Client.once(rig.squid().port(), "PURGE", rig.origin().url("/1/x")).status()
                == 403;
          } catch (UncheckedIOException reconfiguring) {
            return false;
          }
        },
        rig.squid()::log);
    assertThat(rig.get("/100/afterwards")).isFalse();
  }

  private static Result doctor(Rig rig) {
    return rig.pilot().cli("doctor", "--squid-conf", rig.squid().configFile().toString());
  }

  static Result run(Rig rig, String squid, String... words) {
    return rig.pilot()
        .cli(
            Stream.concat(
                    Stream.of(words),
                    Stream.of(
                        "--squid", squid, "--squid-conf", rig.squid().configFile().toString()))
                .toArray(String[]::new));
  }

  /** The contents of every file that attach and detach left beside squid.conf. */
  static List<String> backups(Rig rig) throws IOException {
    try (Stream<Path> files = Files.list(rig.directory())) {
      return files
          .filter(file -> file.getFileName().toString().startsWith("squid.conf."))
          .map(Processes::read)
          .toList();
    }
  }
}
