package io.squidpilot.engine.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.url.Urls;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

final class LogReaderTest {
  private static final String NATIVE =
      "1700000000.000     12 10.0.0.1 TCP_HIT/200 345 GET http://a.test/x - HIER_NONE/- text/css";
  private static final String COMMON =
      "10.0.0.1 - - [14/Nov/2023:17:13:20 -0500] \"GET http://a.test/x HTTP/1.1\" 200 345";
  private static final String EXPECTED =
      "1700000000000 " + (int) Urls.hash("10.0.0.1") + " HIT 200 345 http://a.test/x";

  @TempDir private Path directory;
  private final List<String> warnings = new ArrayList<>();

  static Stream<String> spellingsOfOneRequest() {
    return Stream.of(
            NATIVE,
            NATIVE.replace(' ', '\t'),
            NATIVE.replace(" - ", " Ann Lee "),
            NATIVE.replace("TCP_HIT", "TCP_FUTURE_HIT") + "; charset=utf-8",
            NATIVE + " [Host: a.test\\r\\n] [HTTP/1.1 200 OK\\r\\n\\r\\n]",
            COMMON + " TCP_HIT:HIER_NONE",
            COMMON + " TCP_HIT:HIER_NONE 3 \"-\" \"tool/1.0\"",
            COMMON + " \"-\" \"a TCP_MISS b\" TCP_HIT:HIER_NONE",
            COMMON + " TCP_HIT:HIER_NONE [Host: a.test\\r\\n] [HTTP/1.1 200 OK\\r\\n]",
            COMMON.replace("- -", "- Ann Lee") + " TCP_HIT:HIER_NONE",
            COMMON + " \"-\" \"odd \"agent\" 404 caf\u00e9\" TCP_MEM_HIT:HIER_NONE")
        .flatMap(
            line ->
                Stream.of(
                    line,
                    line + "\r",
                    "\0\0\0" + line,
                    "Nov 14 22:13:20 proxy (squid-1)[7]: " + line,
                    "<166>1 2023-11-14T22:13:20Z proxy squid 7 - [meta a=\"1\"] " + line,
                    "2023-11-14T22:13:20.1Z stdout F " + line,
                    "MESSAGE=" + line,
                    "{\"log\":\"" + json(line) + "\\n\",\"stream\":\"stdout\"}",
                    "{\"_PID\":\"7\",\"MESSAGE\" : \"" + json(line) + "\"}"));
  }

  @ParameterizedTest
  @MethodSource("spellingsOfOneRequest")
  void readsEverySpelling(String line) throws IOException {
    assertThat(read(write("log", line + "\n" + line + "\n"))).containsExactly(EXPECTED, EXPECTED);
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          %ts.%03tu %6tr %>a %Ss/%03>Hs %<st %rm %ru %[un %Sh/%<a %mt | 1700000000.000   12 10.0.0.1 TCP_HIT/200 345 GET http://a.test/x Ann NONE/- -
          logformat my %>a;%{User-Agent}>h;%ts;%Ss;%http::<st;%ru | 10.0.0.1;Tool (a; b);1700000000;TCP_HIT;345;http://a.test/x
          %{%F %T}tg %-15>a %ssl::>sni %ru %Ss %<st 5%% | 2023-11-14 22:13:20 10.0.0.1   - http://a.test/x TCP_HIT 345 5%
          %ts %>a %Ss %ru %<st | 1700000000.000 10.0.0.1 TCP_HIT http://a.test/x 345
          [%tl] %>a "%rm %ru" %<st %Ss | host squid: [14/Nov/2023:23:13:20 +0100] 10.0.0.1 "GET http://a.test/x" 345 TCP_HIT
          {"t":%ts,"c":"%>a","u":"%ru","r":"%Ss","n":%<st} | {"t":1700000000,"c":"10.0.0.1","u":"http://a.test/x","r":"TCP_HIT","n":345}
          """)
  void readsFormatsByTheirCodes(String format, String line) throws IOException {
    assertThat(read(LogFormat.parse(format), write("log", line + "\n"))).containsExactly(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\t", "\\t"})
  void anEscapedTabIsATabOrWhatSquidWritesForIt(String separator) throws IOException {
    LogFormat format = LogFormat.parse("%ts\\t%>a\\t%Ss\\t%ru\\t%<st");
    String line = "1700000000 10.0.0.1 TCP_HIT http://a.test/x 345\n".replace(" ", separator);

    assertThat(read(format, write("log", line))).containsExactly(EXPECTED);
  }

  @ParameterizedTest
  @CsvSource({
    "%ts %>a, lacks the URL",
    "%ru %icap::<st, lacks the URL",
    "%ru %tr%<st, joins two numbers",
    "%ru%byte{10}%<st, one line",
    "%{%U}tl %ru %<st, %ignore"
  })
  void refusesAFormatThatCannotBeRead(String format, String message) {
    assertThatThrownBy(() -> LogFormat.parse(format)).hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({
    "%rm %>Hs %ru %st, GET 200 http://a.test/x 345, includes the request",
    "%rm %>Hs %>rp %<st, GET 200 /x 345, no host",
    "%rm %>Hs %.15ru %<st, GET 200 http://a.test/x 345, are cut",
    "%rm %ru %<st, GET http://a.test/x 345, no status",
    "%>Hs %ru %<st, 200 http://a.test/x 345, no method",
    "%rm %>Hs %ru %<st %zz, GET 200 http://a.test/x 345 z, no code of Squid"
  })
  void saysWhatAFormatLeavesUnknown(String format, String line, String doubt) throws IOException {
    assertThat(read(LogFormat.parse(format), write("log", line + "\n"))).hasSize(1);
    assertThat(warnings).singleElement().asString().contains(doubt);
  }

  @Test
  void readsStoreIdsAndTheSizesOfRangedObjects() throws IOException {
    LogFormat format = LogFormat.parse("%ru %<st %{store-id}note %{Content-Range}<h %<sS");
    String text = "/a? 5 id bytes%200-4/900 5\n/b 5 - - 70\n";
    List<Long> values = new ArrayList<>();
    new LogReader(List.of(write("log", text)), format)
        .read(row -> values.addAll(List.of(row.keyHash(), row.wholeSize())));
    assertThat(values).containsExactly(Urls.hash("id"), 900L, Urls.hash("/b"), 70L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"5000", "1.1", "-", "192.0.2.9", "b.test", "HTTP/1.1", "\"Tool 1\""})
  void anExtraColumnIsSkippedOrRefusedButShiftsNothing(String column) throws IOException {
    for (int place = 0; place <= 10; place++) {
      List<String> words = new ArrayList<>(List.of(NATIVE.split(" +")));
      words.add(place, column);
      Path log = write("log", (String.join(" ", words) + "\n").repeat(3));
      try {
        new LogReader(List.of(log), LogFormat.DETECT)
            .read(
                row ->
                    assertThat(
                            List.of(
                                row.timeMillis(),
                                row.elapsedMillis(),
                                row.isHit(),
                                row.size(),
                                row.isGet(),
                                row.url()))
                        .as(words.toString())
                        .isEqualTo(
                            List.of(1_700_000_000_000L, 12, true, 345L, true, "http://a.test/x")));
      } catch (BadInputException refusal) {
        assertThat(refusal).hasMessageContaining("--logformat");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "xz", "bzip2", "zstd"})
  void decompressesConcatenatedStreamsWhateverTheirName(String compressor) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    compress(compressor, NATIVE + "\n", bytes);
    compress(compressor, NATIVE + "\n", bytes);
    assertThat(read(Files.write(directory.resolve("log"), bytes.toByteArray())))
        .containsExactly(EXPECTED, EXPECTED);
  }

  @Test
  void keepsWhatPrecedesTheDamageInACutArchive() throws IOException {
    TestLogs log = new TestLogs();
    IntStream.range(0, 20_000).forEach(i -> log.get("p" + i, 1 + i));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    compress("gz", log.toString(), bytes);
    byte[] half = Arrays.copyOf(bytes.toByteArray(), bytes.size() / 2);
    assertThat(read(Files.write(directory.resolve("log"), half))).hasSizeBetween(8000, 12_000);
    assertThat(warnings).anyMatch(warning -> warning.contains("is damaged"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM"})
  void readsUtf16(String charset) throws IOException {
    Path file = Files.write(directory.resolve("log"), (NATIVE + "\r\n").getBytes(charset));
    assertThat(read(file)).containsExactly(EXPECTED);
  }

  @Test
  void keepsSpacesInAUrl() throws IOException {
    assertThat(read(write("log", NATIVE.replace("/x", "/x y")))).containsExactly(EXPECTED + " y");
  }

  @Test
  void skipsCutForeignAndOverlongLinesAndSaysSoOnce() throws IOException {
    String cut = NATIVE.substring(0, NATIVE.indexOf(".test"));
    String text =
        String.join(
            "\n", NATIVE, "rotated \033[2J", "x".repeat(1 << 20), cut + NATIVE, NATIVE, cut);
    assertThat(read(write("log", text))).containsExactly(EXPECTED, EXPECTED);
    assertThat(warnings).singleElement().asString().contains("4 unreadable", "line 2", "\\x1b");
  }

  @Test
  void dropsALastLineThatWasCutInItsSize() throws IOException {
    String whole = COMMON + " TCP_HIT:HIER_NONE\n";
    assertThat(read(write("log", whole + COMMON.replace("345", "34")))).containsExactly(EXPECTED);
  }

  @Test
  void mergesRotatedAndOverlappingFilesByTime() throws IOException {
    TestLogs log = new TestLogs();
    IntStream.range(0, 30_000).forEach(i -> log.get("p" + i, 1 + i));
    List<String> whole = read(write("whole", log.toString()));
    Path parts = Files.createDirectory(directory.resolve("parts"));
    List<String> lines = log.toString().lines().toList();
    Random random = new Random(1);
    Map<Boolean, List<String>> workers =
        lines.stream().skip(10_000).collect(Collectors.partitioningBy(l -> random.nextBoolean()));
    Files.write(parts.resolve("a.log"), workers.get(true));
    Files.write(parts.resolve("b.log"), workers.get(false));
    Files.write(parts.resolve("b.log.1"), lines.subList(0, 10_000));
    Files.writeString(parts.resolve("cache.log"), "2023/11/14 22:13:20 kid1| Starting\n");
    assertThat(whole).hasSize(30_000);
    assertThat(read(parts, parts.resolve("a.log"))).isEqualTo(whole);
    assertThat(warnings).singleElement().asString().contains("cache.log");
  }

  @ParameterizedTest
  @CsvSource({
    "'', empty",
    "2023/11/14 22:13:20 kid1| Starting, cache.log",
    "1700000000.000 SWAPOUT 00 00000001 AB 200, store.log",
    "ELF\1\2x, binary",
    "a;b;c, --logformat"
  })
  void saysWhatAnUnreadableFileLooksLike(String text, String looks) throws IOException {
    Path file = write("log", text);
    assertThatThrownBy(() -> read(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(looks);
  }

  @Test
  void warnsOfStrippedQueries() throws IOException {
    read(write("log", NATIVE.replace("/x", "/x?")));
    assertThat(warnings).singleElement().asString().contains("strip_query_terms");
  }

  @Test
  void hashesHostsAndReferersAsUrlsDoes() throws IOException {
    String text =
        COMMON.replace("a.test", "me@A.test:81")
            + " \"http://b.test/r\" \"-\"\n"
            + COMMON.replace("http://a.test", "")
            + " \"http://b.test/r\" \"-\"\n"
            + NATIVE
            + " [Referer: http://b.test/r\\r\\n] []\n";
    List<Long> referers = new ArrayList<>();
    new LogReader(List.of(write("log", text)), LogFormat.DETECT)
        .read(
            row -> {
              assertThat(row.site()).isEqualTo((int) Urls.hash(Urls.host(row.url())));
              referers.add(row.refererHash());
            });
    long page = Urls.hash("http://b.test/r");
    assertThat(referers).containsExactly(page, Urls.hash("/r"), page);
  }

  @Test
  void theFastWayThroughALineAgreesWithTheGeneralOne() throws IOException {
    Random random = new Random(7);
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < 5000; i++) {
      StringBuilder line = new StringBuilder(NATIVE);
      int at = 15 + random.nextInt(line.length() - 15);
      line.setCharAt(at, " -/:.?07a\u00ff".charAt(random.nextInt(10)));
      // Both ways are lax about the hierarchy code, which is never used.
      text.append(line.indexOf("HIER_NONE/") > 0 ? line : NATIVE).append("\n");
    }
    // A fourth digit in the fraction leads the general way.
    assertThat(read(write("fast", text.toString())))
        .hasSizeGreaterThan(3000)
        .isEqualTo(read(write("general", text.toString().replace("00.000 ", "00.0000 "))));
  }

  @Test
  void survivesAnyDamageToALine() throws IOException {
    Random random = new Random(2);
    List<String> seeds = spellingsOfOneRequest().toList();
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < 30_000; i++) {
      StringBuilder line = new StringBuilder(seeds.get(random.nextInt(seeds.size())));
      int at = random.nextInt(line.length());
      String junk = String.valueOf(" \"\\/[]-:.u9\u00ff".charAt(random.nextInt(12)));
      text.append(line.replace(at, at + random.nextInt(40), junk)).append("\n");
      text.append(NATIVE.replace("/x", "/intact")).append("\n");
    }
    Path file = write("log", text.toString());
    for (String format : List.of("squid", "%ts.%tu %tr %>a %Ss/%Hs %<st %rm %ru %un %Sh/%<a %mt")) {
      assertThat(read(LogFormat.parse(format), file))
          .filteredOn(EXPECTED.replace("/x", "/intact")::equals)
          .hasSize(30_000);
    }
  }

  @Test
  void findsTheCacheableRequestsAmongAllThatAProxyLogs() throws IOException {
    TestLogs log =
        new TestLogs()
            .get("first", 10)
            .row("TCP_TUNNEL/200", 5000, "CONNECT", "a.test:443")
            .row("TCP_DENIED/403", 3900, "GET", "http://a.test/denied")
            .row("NONE_NONE/000", 0, "-", "error:transaction-end-before-headers")
            .row("NONE_NONE/400", 3500, "NONE", "error:invalid-request")
            .row("TCP_MISS/200", 70, "POST", "http://a.test/form")
            .row("TCP_MISS/503", 4000, "GET", "http://a.test/down")
            .get("last", 20);
    String saved = "\u00ef\u00bb\u00bf" + log.toString().replace("\n", "\r\n");
    List<String> cacheable = new ArrayList<>();

    LogReader.Summary summary =
        new LogReader(List.of(write("log", saved)), LogFormat.DETECT)
            .read(
                row -> {
                  if (row.isSuccessfulGet() && !row.isTunnel()) {
                    cacheable.add(row.url() + " " + row.size());
                  }
                });

    assertThat(cacheable).containsExactly("http://a.test/first 10", "http://a.test/last 20");
    assertThat(summary).isEqualTo(new LogReader.Summary(8, List.of()));
  }

  private List<String> read(Path... logs) {
    return read(LogFormat.DETECT, logs);
  }

  private List<String> read(LogFormat format, Path... logs) {
    List<String> rows = new ArrayList<>();
    warnings.addAll(
        new LogReader(List.of(logs), format).read(row -> rows.add(describe(row))).warnings());
    return rows;
  }

  private static String describe(LogRow row) {
    return Stream.of(
            row.timeMillis(), row.client(), row.outcome(), row.status(), row.size(), row.url())
        .map(String::valueOf)
        .collect(joining(" "));
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name), text, ISO_8859_1);
  }

  private static void compress(String compressor, String text, OutputStream target)
      throws IOException {
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(compressor, target)) {
      out.write(text.getBytes(ISO_8859_1));
    }
  }

  private static String json(String text) {
    return text.replace("\\", "\\\\")
        .replace("\"", "\\\"")
        .replace("\t", "\\t")
        .replace("x", "\\u0078");
  }
}
