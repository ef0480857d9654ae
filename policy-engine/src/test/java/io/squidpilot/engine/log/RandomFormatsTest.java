package io.squidpilot.engine.log;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.url.Urls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Writes the same requests in random formats, as Squid's manual describes them, and reads them. */
final class RandomFormatsTest {
  private record Request(
      long millis,
      int elapsed,
      String client,
      String tag,
      int status,
      long size,
      String method,
      String host,
      int port,
      String path,
      String agent) {
    String url() {
      return "http://" + host + (port == 80 ? "" : ":" + port) + path;
    }

    String time(String pattern, int hoursEast) {
      return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH)
          .format(Instant.ofEpochMilli(millis).atOffset(ZoneOffset.ofHours(hoursEast)));
    }

    String fraction() {
      return "%03d".formatted(millis % 1000);
    }
  }

  private record Column(String codes, Function<Request, Object> value) {}

  /** A format has one column of each list. */
  private static final List<List<Column>> NEEDED =
      List.of(
          List.of(
              new Column("%ts.%03tu", r -> r.millis / 1000 + "." + r.fraction()),
              new Column("%ts%03tu", r -> r.millis),
              new Column("%ts.%tu", r -> r.millis / 1000 + "." + r.millis % 1000),
              new Column("%ts%tu", r -> r.millis / 1000 + "" + r.millis % 1000),
              new Column("%ts.%06.6tu", r -> r.millis / 1000 + "." + r.fraction() + "017"),
              new Column(
                  "%tS",
                  r ->
                      "%d.%03d"
                          .formatted((r.millis - r.elapsed) / 1000, (r.millis - r.elapsed) % 1000)),
              new Column("%tl+%03tu", r -> r.time("dd/MMM/uuuu:HH:mm:ss xx+SSS", -5)),
              new Column(
                  "[%tg] %tu", r -> r.time("'['dd/MMM/uuuu:HH:mm:ss']' ", 0) + r.millis % 1000),
              new Column("%{%FT%T}tg.%03tuZ", r -> r.time("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", 0)),
              new Column(
                  "%{%Y%m%d}tl %{%I:%M:%S %p}tl,%03tu%tl{%z}",
                  r -> r.time("uuuuMMdd hh:mm:ss a,SSSxx", 9)),
              new Column(
                  "%{%a %b %e %T %Y}tg %03tu", r -> r.time("EEE MMM ppd HH:mm:ss uuuu SSS", 0))),
          List.of(
              new Column("%tr", r -> r.elapsed),
              new Column("%6tr", r -> "%6d".formatted(r.elapsed)),
              new Column("%-7tr", r -> "%-7d".formatted(r.elapsed)),
              new Column("%trms", r -> r.elapsed + "ms"),
              new Column("%.3tr", r -> r.elapsed + ".250")),
          List.of(
              new Column("%>a", r -> r.client),
              new Column("%>a:%>p", r -> r.client + ":" + (r.millis % 60_000)),
              new Column("%>A(%-12>a)", r -> "pc.test(%-12s)".formatted(r.client))),
          List.of(
              new Column("%Ss/%03>Hs", r -> r.tag + "/" + r.status),
              new Column("%Ss%>Hs", r -> r.tag + r.status),
              new Column(
                  "%<Hs %http::>Hs %Ss:%Sh", r -> "304 " + r.status + " " + r.tag + ":HIER_NONE")),
          List.of(
              new Column("%<st", r -> r.size),
              new Column("%010<st", r -> "%010d".formatted(r.size)),
              new Column("%<stB", r -> r.size + "B"),
              new Column("%st/%>st", r -> r.size + 77 + "/77")),
          List.of(
              new Column("%rm", r -> r.method),
              new Column("%-7>rm", r -> "%-7s".formatted(r.method))),
          List.of(
              new Column("%ru", Request::url),
              new Column(
                  "%#ru",
                  r -> r.url().replace("%", "%25").replace("~", "%7E").replace("\"", "%22")),
              new Column("\"%>ru\"", r -> quoted(r.url())),
              new Column("%ru %>ru", r -> r.url().replaceFirst("\\?.*", "?") + " " + r.url()),
              new Column("%>rs://%>rd:%>rP%>rp", r -> "http://" + r.host + ":" + r.port + r.path),
              new Column("%>rp %>rP %>rd", r -> r.path + " " + r.port + " " + r.host),
              new Column("%{Host}>h%rp", r -> r.url().substring("http://".length()))));

  /** It may have any of these, which look like the others. */
  private static final List<Column> DECOYS =
      List.of(
          new Column("%st", r -> r.size + 77),
          new Column("%>st", r -> 77),
          new Column("%<sh", r -> 300),
          new Column("%<bs", r -> "-"),
          new Column("%icap::<st", r -> 5),
          new Column("%icap::tr", r -> 6),
          new Column("%icap::ru", r -> "icap://scanner.test/"),
          new Column("%icap::rm", r -> "RESPMOD"),
          new Column("%<tt", r -> 1),
          new Column("%<a", r -> "2001:db8::1"),
          new Column("%ssl::>sni", r -> "-"),
          new Column("HTTP/%rv", r -> "HTTP/1.1"),
          new Column("100%%", r -> "100%"),
          new Column("\"%{User-Agent}>h\"", r -> quoted(r.agent)),
          new Column("%/{User-Agent}>ha", r -> quoted(r.agent)),
          new Column("[%{User-Agent}>h]", r -> "[" + r.agent.replace("\\", "\\\\") + "]"));

  private static final List<String> SEPARATORS = List.of(" ", "\t", "|", ",", ";", " - ", " k=");

  @TempDir private Path directory;

  @Test
  void everyFormatGivesTheSameRequests() throws IOException {
    Random random = new Random(6);
    for (int round = 0; round < 400; round++) {
      List<Column> columns = new ArrayList<>();
      NEEDED.forEach(choices -> columns.add(pick(random, choices)));
      random.ints(random.nextInt(6), 0, DECOYS.size()).forEach(i -> columns.add(DECOYS.get(i)));
      Collections.shuffle(columns, random);
      String separator = pick(random, SEPARATORS);
      String codes =
          columns.stream()
              .map(Column::codes)
              .collect(
                  joining(separator.equals("\t") && random.nextBoolean() ? "%byte{9}" : separator));
      List<Request> requests = Stream.generate(() -> request(random)).limit(12).toList();
      Path log =
          Files.write(
              directory.resolve("log"),
              requests.stream()
                  .map(
                      r ->
                          columns.stream()
                              .map(column -> column.value.apply(r).toString())
                              .collect(joining(separator)))
                  .toList());

      List<String> rows = new ArrayList<>();
      LogReader.Summary summary =
          new LogReader(List.of(log), LogFormat.parse(codes)).read(row -> rows.add(describe(row)));

      assertThat(rows)
          .as(codes)
          .isEqualTo(requests.stream().map(RandomFormatsTest::describe).toList());
      assertThat(summary.warnings()).as(codes).isEmpty();
    }
  }

  private static Request request(Random random) {
    return new Request(
        1_700_000_000_000L + random.nextLong(40_000_000_000L),
        random.nextInt(1 << random.nextInt(22)),
        "192.0.2." + random.nextInt(255),
        pick(random, List.of("TCP_MISS", "TCP_MEM_HIT", "TCP_REFRESH_MODIFIED", "TCP_DENIED")),
        pick(random, List.of(200, 206, 304, 404)),
        random.nextLong(1L << random.nextInt(33)),
        pick(random, List.of("GET", "GET", "POST")),
        pick(random, List.of("a.test", "b-2.test", "192.0.2.7")),
        pick(random, List.of(80, 80, 8080)),
        pick(
            random,
            List.of("/", "/x", "/a%20b/~c", "/q?k=1&r=http://c.test/", "/say\"hi\"", "/200/500")),
        pick(random, List.of("Tool 1.0", "Tool/2 (a; b, c) 200 500", "odd \"agent\" | - \\")));
  }

  private static String describe(Request r) {
    return List.of(
            r.millis,
            r.elapsed,
            (int) Urls.hash(r.client),
            Tag.parse(r.tag).outcome(),
            r.status,
            r.size,
            r.method.equals("GET"),
            r.url())
        .toString();
  }

  private static String describe(LogRow row) {
    return List.of(
            row.timeMillis(),
            row.elapsedMillis(),
            row.client(),
            row.outcome(),
            row.status(),
            row.size(),
            row.isGet(),
            row.url())
        .toString();
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
