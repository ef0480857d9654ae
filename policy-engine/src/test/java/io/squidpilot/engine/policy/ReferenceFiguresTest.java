package io.squidpilot.engine.policy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.squidpilot.engine.cache.Request;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tukaani.xz.XZInputStream;

/**
 * Compares with an independent implementation's figures on public logs, where those are at hand.
 */
final class ReferenceFiguresTest {
  private static final Path SHARED =
      Path.of(System.getProperty("squidpilot.home", "."), "..", "shared");

  @ParameterizedTest
  @ValueSource(strings = {"bu95-272", "bu95-b19"})
  void matchesEveryRow(String log) throws IOException {
    assumeTrue(Files.exists(SHARED.resolve("expected.tsv")), "the public logs are not here");
    Trace trace = read(SHARED.resolve("traces/" + log + ".log.xz"));
    List<String[]> rows =
        Files.readAllLines(SHARED.resolve("expected.tsv")).stream()
            .map(line -> line.split("\t"))
            .filter(row -> row[0].equals(log))
            .toList();

    assertThat(rows)
        .isNotEmpty()
        .allSatisfy(
            row -> {
              Trace.Ratios ratios = trace.ratios(trace.hits(row[2], Long.parseLong(row[1]) << 20));
              assertThat(ratios.hits())
                  .as("hits")
                  .isCloseTo(Double.parseDouble(row[3]), within(0.05));
              assertThat(ratios.bytes())
                  .as("bytes")
                  .isCloseTo(Double.parseDouble(row[4]), within(0.05));
            });
  }

  private static Trace read(Path log) throws IOException {
    Map<String, Integer> ids = new HashMap<>();
    List<Request> requests = new ArrayList<>();
    try (InputStream in = new XZInputStream(Files.newInputStream(log))) {
      new String(in.readAllBytes(), ISO_8859_1)
          .lines()
          .forEach(
              line -> {
                String[] fields = line.split(" +", -1);
                Request request = new Request();
                request.id = ids.computeIfAbsent(fields[6], url -> ids.size());
                request.size = Long.parseLong(fields[4]);
                requests.add(request);
              });
    }
    return Trace.of(requests);
  }
}
