package io.squidpilot.service.internal.web;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keeps what names the metrics in step with the code. */
final class MetricsTest {
  private static final Path HOME = Path.of(System.getProperty("squidpilot.home", "."));
  private static final String HEADING = "| Metric | Labels | Meaning |\n|---|---|---|\n";

  @Test
  void theManualListsEveryMetric() throws IOException {
    Path manual = HOME.resolve("docs/monitoring.md");
    String text = Files.readString(manual);
    String current =
        text.substring(0, text.indexOf(HEADING))
            + HEADING
            + Metrics.ALL.stream().map(MetricsTest::row).collect(joining());
    if (Boolean.getBoolean("manual.rewrite")) {
      Files.writeString(manual, current);
    }

    assertThat(Files.readString(manual))
        .as("the manual; -Dmanual.rewrite rewrites its table")
        .isEqualTo(current);
  }

  @ParameterizedTest
  @ValueSource(strings = {"alerts.yml", "grafana.json"})
  void theExamplesUseOnlyMetricsThatExist(String file) throws IOException {
    String text = Files.readString(HOME.resolve("conf-examples/monitoring").resolve(file));

    assertThat(Pattern.compile("squidpilot_\\w+").matcher(text).results().map(MatchResult::group))
        .isNotEmpty()
        .isSubsetOf(Metrics.ALL.stream().map(Metric::name).toList());
  }

  private static String row(Metric metric) {
    String labels = metric.labels().stream().map(label -> '`' + label + '`').collect(joining(", "));
    return "| `%s` | %s | %s |\n".formatted(metric.name(), labels, metric.help());
  }
}
