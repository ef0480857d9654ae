package io.squidpilot.harness;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.cli.Squidpilot;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.PrivateSquid;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.harness.rig.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/**
 * Runs the squidpilot commands in the manual's sh blocks, with a private Squid and files of its
 * own.
 */
final class ManualCommandsTest {
  private static final Pattern BLOCK = Pattern.compile("(?s)```sh\n(.*?)```");
  private static final Pattern COMMAND =
      Pattern.compile("(?m)^(?:sudo )?squidpilot (.*?)(?: +#.*)?$");
  private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");

  @Test
  void everyCommandIsAcceptedAndAnswered() throws IOException {
    try (Rig rig = Scenarios.rig().start()) {
      writeFiles(rig);
      List<String> commands = commands();

      assertThat(commands).hasSizeGreaterThan(40);
      for (String command : commands) {
        String[] words =
            WORD.matcher(command)
                .results()
                .map(word -> word.group(word.group(1) == null ? 2 : 1))
                .toArray(String[]::new);
        List<CommandLine> parsed =
            Squidpilot.commandLine(words)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .parseArgs(words)
                .asCommandLineList();
        // That one reaches other machines.
        if (!words[0].equals("array")) {
          var result = PrivatePilot.runCli(fitted(words, parsed.get(parsed.size() - 1), rig));
          assertThat(result.exitCode()).as(command + "\n" + result).isBetween(0, 1);
        }
      }
    }
  }

  private static List<String> commands() throws IOException {
    Path home = PrivatePilot.home();
    try (Stream<Path> pages = Files.list(home.resolve("docs"))) {
      return Stream.concat(Stream.of(home.resolve("README.md")), pages.sorted())
          .filter(page -> page.toString().endsWith(".md"))
          .flatMap(page -> BLOCK.matcher(Processes.read(page)).results())
          .flatMap(block -> COMMAND.matcher(block.group(1).replace("\\\n", "")).results())
          .map(command -> command.group(1))
          .toList();
    }
  }

  /** Puts the rig's files in place of the reader's, and answers what a person would be asked. */
  private static String[] fitted(String[] words, CommandLine command, Rig rig) {
    List<String> fitted = new ArrayList<>();
    for (String word : words) {
      String file =
          word.matches("LOG|/var/log/squid|(?!custom).*\\.log(\\*|\\.xz)?")
              ? "sample.log"
              : word.replace("/etc/squid/", "");
      fitted.add(
          file.matches("[\\w-]+\\.(log|tsv|txt|html|model|conf)")
              ? rig.directory().resolve(file).toString()
              : word);
    }
    for (String option :
        List.of(
            "--config=" + rig.pilot().configFile(),
            "--squid=" + PrivateSquid.programs().get(0),
            "--squid-conf=" + rig.squid().configFile(),
            "--yes",
            "--count=1")) {
      String name = option.split("=")[0];
      boolean optional =
          name.equals("--squid-conf") && !words[0].matches("attach|detach|doctor|tune");
      if (command.getCommandSpec().findOption(name) != null
          && !fitted.contains(name)
          && !optional) {
        fitted.add(option);
      }
    }
    return fitted.toArray(String[]::new);
  }

  private static void writeFiles(Rig rig) {
    Workload traffic = new Workload(200, 1);
    Path directory = rig.directory();
    String release = rig.origin().url("/100/release");
    Processes.write(
        directory.resolve("sample.log"),
        IntStream.range(0, 2000)
            .mapToObj(
                i -> {
                  String path = traffic.get();
                  return "%d.000 9 192.0.2.1 TCP_MISS/200 %s GET %s - HIER_DIRECT/- -\n"
                      .formatted(
                          1_700_000_000 + 10 * i, path.split("/")[1], rig.origin().url(path));
                })
            .collect(joining()));
    Processes.write(
        directory.resolve("custom.log"),
        "2030-01-01 10:00:00|192.0.2.1|TCP_MISS/200|500|GET|" + release + "\n");
    Processes.write(directory.resolve("release.tsv"), release + "\t50\n");
    Processes.write(directory.resolve("release-urls.txt"), release + "\n");
  }
}
