package io.squidpilot.engine.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.squidpilot.engine.text.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class FrequencyTableTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  @TempDir private Path directory;

  @Test
  void opensVersion1() {
    FrequencyTable table = FrequencyTable.read(Path.of("src/test/resources/table-v1.tsv"));

    assertThat(table.header())
        .isEqualTo(
            new TableHeader(
                "release team", NOW, Duration.ofHours(12), Instant.parse("2030-01-03T00:00:00Z")));
    assertThat(table.size()).isEqualTo(4);
    assertThat(table.expected("http://example.org/v2/app.iso")).isEqualTo(500);
    assertThat(table.expected("http://example.org/v2/notes.txt")).isEqualTo(40);
    assertThat(table.expected("http://example.org/v2/debug/app.sym")).isZero();
    assertThat(table.expected("http://example.org/")).isEqualTo(2.5);
    assertThat(table.expected("http://example.org/v1/app.iso")).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://a.example/x,y 1200.5",
        "```tsv\nurl\texpected\nhttp://a.example/x,y\t1200.5\nTotal\t1200.5\n```\n",
        "HTTP://A.Example:80/x,y\t\t1200.5\r\n\r\n",
        "\"http://a.example/x,y\",\"1,200.5\"\n,,\n",
        "Next release;;\n;;\nNote;Expected;URL\nbig;1.200,5;http://a.example/x,y\n",
        "\"# horizon: 1d\",\nurl,expected\nurl,expected\n\"http://a.example/x,y\",1.2005E+03\r",
        "url\texpected\nhttp://a.example/x,y   1200,5\nhttp://a.example/x,y\t1\u00a0200,5\n",
      })
  void readsWhatPeopleSave(String text) throws IOException {
    for (Charset charset : List.of(UTF_8, UTF_16)) {
      FrequencyTable table = FrequencyTable.read(file(text.getBytes(charset)));

      assertThat(table.size()).isOne();
      assertThat(table.expected("http://a.example/x,y")).isEqualTo(1200.5);
      assertThat(table.header().expiry(NOW)).isEqualTo(NOW.plus(Duration.ofDays(1)));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "''!line 1: the table has no rows",
        "# squidpilot table 2~/a 1!line 1: the table has version 2",
        "/a 1~/b many!line 2: \"many\" is not a number",
        "/a -1!line 1: \"-1\" is not a number",
        "/a 1e12!line 1: \"1e12\" is not a number",
        "/a;1.234!line 1: \"1.234\" could be thousands",
        "/a\t2.400~/b\t7,5!line 1: \"2.400\" could be thousands",
        "/a 1.200.000~/b 2.125!line 2: \"2.125\" could be thousands",
        "/a,\"2,400\"~/b,\"7,5\"!line 1: \"2,400\" could be thousands",
        "/a|900~/b|2.400!line 2: \"2.400\" could be thousands",
        "http://a.example/*.iso 1!has a star",
        "/a 1~~/b!line 3: \"/b\" lacks",
        "/a,1~/b,1,5!line 2: \"/b,1,5\" has more cells",
        "/a 1~/a 2!line 2: \"/a\" has another number",
        "example.org/a 1~/b 2!line 1: \"example.org/a 1\" is not a row",
        "/a 1~example.org/a 1!line 2: \"example.org/a\" is not a URL",
        "http://*.example.org/* 1!star in its host",
        "/caf\u00e9 1!Save the file as UTF-8",
        "# expires: 01/02/2030~/a 1!line 1: \"01/02/2030\" is not a time",
        "# horizon: 0s~/a 1!line 1: a horizon must be",
      })
  void refusesWithLineAndCause(String text, String message) throws IOException {
    Path file = file(text.replace('~', '\n').getBytes(ISO_8859_1));

    assertThatThrownBy(() -> FrequencyTable.read(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void refusesAnEndlessNumber() throws IOException {
    Path file = file("/a 1\n/b 0." + "1".repeat(60_000));

    assertThatThrownBy(() -> FrequencyTable.read(file)).hasMessageContaining("is not a number");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/a 2.400~/b 7.5~/c 1", "/a 2.400~/b 7.000"})
  void aPointIsDecimalWhereTheFileShowsIt(String text) throws IOException {
    assertThat(FrequencyTable.read(file(text.replace('~', '\n'))).expected("/a")).isEqualTo(2.4f);
  }

  @Test
  void aTypedRowHoldsForEverySpelling() throws IOException {
    FrequencyTable table =
        FrequencyTable.read(
            file("<http://B\u00fccher.example/\u00e9#top> 3\nhttp://a.example/~\u00e9/* 4"));

    assertThat(table.expected("http://xn--bcher-kva.example/%c3%a9")).isEqualTo(3);
    assertThat(table.expected("http://a.example/%7e%C3%A9/x")).isEqualTo(4);
  }

  @Test
  void aTableThatWasAcceptedOnceStillLoadsWhole() throws IOException {
    Path file = file("/*.iso\t2.400\n/%7Ea\t7,5\n/%7ea\t3\n/%7ea#b\t4");
    FrequencyTable table = FrequencyTable.readSaved(file, ByteBuffer::allocate);

    assertThat(table.size()).isEqualTo(4);
    assertThat(table.expected("/*.iso")).isEqualTo(2.4f);
    assertThat(table.expected("/%7Ea")).isEqualTo(7.5);
    assertThat(table.expected("/%7ea")).isEqualTo(3);
  }

  @Test
  void composesAccents() throws IOException {
    assertThat(FrequencyTable.read(file("/cafe\u0301 3")).expected("/caf%C3%A9")).isEqualTo(3);
  }

  @Test
  void findsEveryRowOfALargeTable() throws IOException {
    FrequencyTable table =
        FrequencyTable.read(
            file(
                IntStream.range(0, 20_000)
                    .mapToObj(i -> "/" + i + " " + i)
                    .collect(Collectors.joining("\n"))));

    assertThat(IntStream.range(0, 40_000))
        .allMatch(i -> table.expected("/" + i) == (i < 20_000 ? i : 0));
    assertThat(table.expectedOfUrlRows()).isEqualTo(19_999 * 10_000.0);
  }

  @Test
  void refusesAnEndlessLine() throws IOException {
    Path file = file("/a 1\n" + "x".repeat(100_000));

    assertThatThrownBy(() -> FrequencyTable.read(file))
        .hasMessageContaining("line 2: the line is longer");
  }

  @Test
  void theLongestPrefixWins() throws IOException {
    Random random = new Random(1);
    Map<String, Integer> prefixes = new HashMap<>();
    IntStream.range(1, 60)
        .forEach(i -> prefixes.put(word(random, "abc", 2 + random.nextInt(4)), i));
    FrequencyTable table =
        FrequencyTable.read(
            file(
                prefixes.entrySet().stream()
                    .map(row -> row.getKey() + "* " + row.getValue())
                    .collect(Collectors.joining("\n"))));

    for (int i = 0; i < 2000; i++) {
      String url = word(random, "abc", random.nextInt(7));
      int naive =
          prefixes.keySet().stream()
              .filter(url::startsWith)
              .max(Comparator.comparingInt(String::length))
              .map(prefixes::get)
              .orElse(0);
      assertThat(table.expected(url)).as(url).isEqualTo(naive);
    }
  }

  @Test
  void anyRequestedUrlSurvivesWriting() {
    Random random = new Random(2);
    List<String> urls =
        IntStream.range(0, 500)
            .mapToObj(i -> "http://H\u00c9/" + i + word(random, "a*\",; \t\n\0#\u00a0\u00ff", 6))
            .toList();
    TableDraft draft = new TableDraft();
    urls.forEach(url -> draft.add(url, 1.25));
    TableHeader header = new TableHeader("a test", NOW, Duration.ofSeconds(90), NOW.plusSeconds(5));
    draft.write(header, directory.resolve("out"));

    FrequencyTable table = FrequencyTable.read(directory.resolve("out"));

    assertThat(table.header()).isEqualTo(header);
    assertThat(table.prefixCount()).isZero();
    assertThat(urls).allSatisfy(url -> assertThat(table.expected(url)).isEqualTo(1.25));
  }

  @ParameterizedTest
  @CsvSource({"SUM, 14, 10", "MEAN, 7, 5", "MAX, 10, 10"})
  void mergesOverTheShortestHorizon(TableDraft.Combination combination, double both, double one)
      throws IOException {
    List<Path> files =
        List.of(file("# horizon: 2d\n/v2/a 8"), file("# expires: 2030-01-01\n/v2/* 10"));
    TableDraft.merge(files, combination, NOW, directory.resolve("out"));

    FrequencyTable table = FrequencyTable.read(directory.resolve("out"));

    assertThat(table.expected("/v2/a")).isEqualTo(both);
    assertThat(table.expected("/v2/b")).isEqualTo(one);
    assertThat(table.header().expires()).isEqualTo("2030-01-02T00:00:00Z");
    assertThatThrownBy(
            () -> TableDraft.merge(files, combination, Instant.MAX, directory.resolve("out")))
        .hasMessageContaining(files.get(1) + " expired");
  }

  private static String word(Random random, String letters, int length) {
    return random
        .ints(length, 0, letters.length())
        .mapToObj(i -> letters.substring(i, i + 1))
        .collect(Collectors.joining("", "/", ""));
  }

  private Path file(String text) throws IOException {
    return file(text.getBytes(UTF_8));
  }

  private Path file(byte[] bytes) throws IOException {
    return Files.write(Files.createTempFile(directory, "table", ".txt"), bytes);
  }
}
