package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

final class LauncherTest {
  private static final String CLI = PrivatePilot.home().resolve("bin/squidpilot").toString();

  @Test
  void sharedClassesAreUsedWhereTheyCanBeAndNeverMentioned() throws IOException {
    try (Rig rig = Scenarios.rig()) {
      rig.pilot().start();
      install(rig.directory());
      Path cache = rig.directory().resolve("a cache");
      Processes.write(rig.directory().resolve("file"), "");
      assertThat(status(rig, rig.directory().resolve("file/cache"), ""))
          .startsWith("{")
          .endsWith("}\n");

      assertThat(status(rig, cache, "")).startsWith("{").endsWith("}\n");
      eventually(
          () ->
              assertThat(archives(cache))
                  .singleElement()
                  .matches(file -> file.toFile().length() > 0));
      assertThat(status(rig, cache, "-Xlog:class+load"))
          .contains("StatusCommand source: shared objects file");

      Path archive = archives(cache).get(0);
      Files.delete(archive);
      Files.writeString(archive, "damaged");
      assertThat(status(rig, cache, "")).startsWith("{").endsWith("}\n");
    }
  }

  @Test
  void bashCompletesCommandsAndOptions() {
    String script =
        """
        source <("$0" completion)
        compopt() { :; }
        try() { COMP_WORDS=("$@") COMP_LINE="$*" COMP_CWORD=$(($# - 1)); _complete_squidpilot; echo "${COMPREPLY[*]}"; }
        try squidpilot doc
        try squidpilot attach --dry
        """;
    assertThat(Processes.run("bash", "-c", script, CLI)).isEqualTo("doctor\n--dry-run\n");
  }

  /** Java 17 shares no classes from a path with a space, which the checkout's may have. */
  private static void install(Path directory) {
    Path home = PrivatePilot.home();
    Processes.run("cp", "-RL", home + "/bin", home + "/admin-cli/target/lib", directory.toString());
  }

  private static String status(Rig rig, Path cache, String javaOptions) {
    return Processes.run(
        "env",
        "XDG_CACHE_HOME=" + cache,
        "SQUIDPILOT_JAVA_OPTS=" + javaOptions,
        rig.directory().resolve("bin/squidpilot").toString(),
        "status",
        "--json",
        "--config",
        rig.pilot().configFile().toString());
  }

  private static List<Path> archives(Path cache) throws IOException {
    try (Stream<Path> files = Files.exists(cache) ? Files.walk(cache) : Stream.empty()) {
      return files.filter(file -> file.toString().endsWith(".jsa")).toList();
    }
  }
}
