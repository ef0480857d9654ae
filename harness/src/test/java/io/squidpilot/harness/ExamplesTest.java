package io.squidpilot.harness;

import static io.squidpilot.harness.rig.PrivatePilot.runCli;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.PrivateSquid;
import io.squidpilot.harness.rig.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

final class ExamplesTest {
  private static final Path EXAMPLES = PrivatePilot.home().resolve("conf-examples");

  static List<String> pairs() throws IOException {
    try (Stream<Path> directories = Files.list(EXAMPLES)) {
      return directories
          .filter(directory -> Files.exists(directory.resolve("squid.conf")))
          .map(directory -> directory.getFileName().toString())
          .sorted()
          .toList();
    }
  }

  /** Attach reads the TOML, lints squid.conf, and has Squid parse it with our lines added. */
  @ParameterizedTest
  @MethodSource("pairs")
  void bothParsersAcceptThePair(String name, @TempDir Path directory) throws IOException {
    String example = Files.readString(EXAMPLES.resolve(name).resolve("squid.conf"));
    if (example.contains("authority.pem")) {
      Processes.run(
          "sh",
          "-c",
          "cd \"$0\" && openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj"
              + " /CN=test -keyout key.pem -out cert.pem && cat cert.pem key.pem > authority.pem",
          directory.toString());
    }
    // Attach rewrites it if a program on this machine has one of its ports.
    Path toml =
        Files.copy(
            EXAMPLES.resolve(name).resolve("squidpilot.toml"), directory.resolve("copy.toml"));
    for (String squid : PrivateSquid.programs()) {
      Path conf = directory.resolve("squid.conf");
      // Without a pid_filename of its own, attach would signal this machine's Squid.
      Files.writeString(
          conf,
          example.replace("/etc/squid/", directory + "/")
              + "pid_filename "
              + directory
              + "/none.pid\n");

      var result =
          runCli(
              "attach",
              "--yes",
              "--squid",
              squid,
              "--squid-conf",
              conf.toString(),
              "--config",
              toml.toString());

      assertThat(result.exitCode()).as(result.toString()).isZero();
      assertThat(Files.readString(conf)).contains("logformat squidpilot").doesNotContain("TO DO");
      assertThat(Processes.run(squid, "-k", "parse", "-f", conf.toString()))
          .doesNotContain("ERROR", "unrecognized");
    }
  }
}
