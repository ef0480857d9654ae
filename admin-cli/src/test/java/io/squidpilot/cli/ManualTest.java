package io.squidpilot.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.service.config.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** The reference pages are made from the code. With {@code -Dmanual.rewrite} they are written. */
final class ManualTest {
  private static final Path HOME = Path.of(System.getProperty("squidpilot.home"));
  private static final String MARK = "<!-- ManualTest writes the rest of this page. -->\n";
  private static final Pattern LOCAL_LINK =
      Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]+))?\\)");

  @Test
  void everyConfigurationKeyIsDescribed() throws IOException {
    check(
        "docs/configuration.md",
        "\n| Key | Default | Reload | Meaning |\n|---|---|---|---|\n"
            + Settings.all().stream()
                .map(
                    key ->
                        "| `%s` | `%s` | %s | %s |\n"
                            .formatted(
                                key.key(),
                                key.defaultToml(),
                                key.live() ? "yes" : "no",
                                key.description()))
                .collect(joining()));
  }

  @Test
  void everyCommandIsDescribed() throws IOException {
    check("docs/cli.md", helpOf(Squidpilot.commandLine()));
  }

  @Test
  void linksLeadToAFileAndItsHeading() throws IOException {
    for (Path page : pages()) {
      for (MatchResult link : LOCAL_LINK.matcher(Files.readString(page)).results().toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        assertThat(target).as(page.toString()).exists();
        if (link.group(2) != null) {
          assertThat(anchorsOf(target)).as(page + " links to " + target).contains(link.group(2));
        }
      }
    }
  }

  @Test
  void theReadmeLeadsToEveryPage() throws IOException {
    assertThat(Files.readString(HOME.resolve("README.md")))
        .contains(
            pages().stream()
                .filter(page -> page.startsWith(HOME.resolve("docs")))
                .map(page -> "(docs/" + page.getFileName())
                .toList());
  }

  private static List<Path> pages() throws IOException {
    try (Stream<Path> files = Stream.concat(Files.list(HOME), Files.list(HOME.resolve("docs")))) {
      return files.filter(file -> file.toString().endsWith(".md")).toList();
    }
  }

  private static List<String> anchorsOf(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.matches("#+ .*"))
        .map(
            heading ->
                heading.toLowerCase(Locale.ROOT).replaceAll("^#+ |[^\\w -]", "").replace(' ', '-'))
        .toList();
  }

  private static String helpOf(CommandLine command) {
    command.setUsageHelpAutoWidth(false).setUsageHelpWidth(100);
    return "\n## %s\n\n```\n%s```\n"
            .formatted(
                command.getCommandSpec().qualifiedName(),
                command.getUsageMessage(CommandLine.Help.Ansi.OFF))
        + command.getSubcommands().values().stream()
            .distinct()
            .map(ManualTest::helpOf)
            .collect(joining());
  }

  private static void check(String name, String reference) throws IOException {
    Path page = HOME.resolve(name);
    String expected = Files.readString(page).split(Pattern.quote(MARK), 2)[0] + MARK + reference;
    if (Boolean.getBoolean("manual.rewrite")) {
      Files.writeString(page, expected);
    }
    assertThat(page).as("run scripts/test -Dtest=ManualTest -Dmanual.rewrite").hasContent(expected);
  }
}
