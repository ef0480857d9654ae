package io.squidpilot.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.squidpilot.cli.Squidpilot;
import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.tune.Change;
import io.squidpilot.engine.tune.Kind;
import io.squidpilot.engine.tune.Scope;
import io.squidpilot.engine.tune.Shape;
import io.squidpilot.engine.tune.TuneFinding;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Tuning;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code tune} does without a service or a Squid. */
final class TuneCommandTest {
  @TempDir Path directory;

  private final StringWriter output = new StringWriter();
  private final StringWriter errors = new StringWriter();

  @Test
  void aLogGivesFindingsButNothingToApplyAndNoSignature() throws IOException {
    StringBuilder log = new StringBuilder();
    for (int i = 0; i < 3; i++) {
      log.append(line(i, "TCP_MISS/200 9000000 GET http://a.test/tool-1.tar"));
      log.append(line(i, "TCP_MISS/200 800000 GET http://cdn.test/layer?sig=hidden" + i));
      log.append(line(i, "TCP_MISS/200 700000 GET http://cut.test/layer?"));
      log.append(line(i, "TCP_MISS/206 300000 GET http://a.test/disk.iso"));
      log.append(line(i, "TCP_TUNNEL/200 100000 CONNECT tls.test:443"));
      log.append(
          line(
              i,
              "TCP_MISS/200 "
                  + 20_000 * (i + 1)
                  + " GET http://m1.test/debian/pool/p_"
                  + i
                  + ".deb"));
      log.append(
          line(i, "TCP_MISS/200 " + 20_000 * (i + 1) + " GET http://m2.test/pool/p_" + i + ".deb"));
    }

    assertThat(run("tune", "--json", Files.writeString(directory.resolve("log"), log).toString()))
        .isZero();

    assertThat(Json.read(output.toString(), Tuning.class).findings())
        .noneMatch(TuneFinding::applicable)
        .extracting(TuneFinding::kind, TuneFinding::bytes)
        .containsExactly(
            tuple("too-large", 18_000_000L),
            tuple("query", 1_600_000L),
            tuple("query", 1_400_000L),
            tuple("range", 900_000L),
            tuple("tunnel", 300_000L),
            tuple("mirror", 120_000L));
    assertThat(output.toString()).contains("sig=***").doesNotContain("hidden");
  }

  @ParameterizedTest
  @CsvSource({
    "--apply safe --undo, Give one",
    "--apply safe, squidpilot attach",
    "--undo mirror-1, no applied change"
  })
  void mistakesAreNamed(String arguments, String message) throws IOException {
    Path toml = Files.writeString(directory.resolve("toml"), "state_dir = \"" + directory + "\"");
    String command = "tune " + arguments + " --config " + toml + " --squid-conf " + conf("").path();

    assertThat(run(command.split(" "))).isEqualTo(2);
    assertThat(errors.toString()).contains(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "a\n", "a", "a\r\nb\r\n", "\n\n# é\n\n"})
  void theIncludesComeAndGoWithoutATrace(String text) throws IOException {
    ConfFile file = conf(text);
    TuneFiles files = new TuneFiles(file);
    String tuned = files.withIncludes(file.text());

    assertThat(files.withIncludes(tuned)).isEqualTo(tuned);
    assertThat(TuneFiles.withoutIncludes(tuned)).isEqualTo(file.text());
  }

  @Test
  void aLimitThatADirectorysMaxSizeWouldOverrideIsWithheld() throws IOException {
    Change change =
        new Change(
            Kind.TOO_LARGE,
            new Scope(List.of(), new Shape(Shape.Mark.NONE, "")),
            List.of(),
            false,
            1 << 26,
            1000);
    TuneFinding finding =
        new TuneFinding(
            "id", "too-large", 1, 1, true, true, "", "", List.of(), List.of(), "", change);
    SquidConf conf =
        conf("maximum_object_size 1 GB\ncache_dir aufs /c 100 2 2 max-size=1000\n").conf();

    assertThat(TuneFit.objectLimit(conf)).isEqualTo(1000);
    assertThat(TuneFit.fit(finding, conf))
        .matches(fitted -> !fitted.applicable() && fitted.risk().contains("max-size"));
  }

  @ParameterizedTest
  @CsvSource({
    "cache deny manager, true",
    "cache deny theirs, false",
    "store_miss deny theirs, false"
  })
  void wholeFilesAreNotSafeWhereARuleMayKeepThemOutOfTheCache(String line, boolean safe)
      throws IOException {
    Scope scope = new Scope(List.of("http://a.test/"), new Shape(Shape.Mark.NONE, ""));
    Change change = new Change(Kind.RANGE, scope, List.of(), false, 1000, 1000);
    TuneFinding finding =
        new TuneFinding("id", "range", 1, 1, true, true, "", "", List.of(), List.of(), "", change);

    assertThat(TuneFit.fit(finding, conf(line).conf()).safe()).isEqualTo(safe);
  }

  private ConfFile conf(String text) throws IOException {
    return new ConfFile(Files.writeString(directory.resolve("squid.conf"), text));
  }

  private int run(String... arguments) {
    return Squidpilot.run(new PrintWriter(output), new PrintWriter(errors), arguments);
  }

  private static String line(int minute, String middle) {
    return (1_700_000_000 + 60 * minute)
        + ".000 10 192.0.2.1 "
        + middle
        + " - HIER_DIRECT/192.0.2.2 -\n";
  }
}
