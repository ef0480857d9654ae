package io.squidpilot.cli.study;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.squidpilot.cli.Squidpilot;
import io.squidpilot.cli.conf.ConfStore;
import io.squidpilot.service.admin.Json;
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

/** What {@code simulate} and {@code analyze} take from a squid.conf. */
final class SquidConfStudyTest {
  @TempDir private Path directory;
  private final StringWriter err = new StringWriter();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          cache_dir ufs /a 100 16 256                                                     | 100 | 4096  | 4194304 | squid-lru   | 0
          cache_replacement_policy heap GDSF;cache_dir aufs /a 8 4 4 max-size=9           | 8   | 4096  | 9       | squid-gdsf  | 0
          cache_dir aufs /a 8 4 4;cache_replacement_policy heap LFUDA                     | 8   | 4096  | 4194304 | squid-lru   | 0
          maximum_object_size 1 GB;cache_dir ufs /a 1 4 4;cache_dir rock /b 9 max-size=9  | 10  | 16384 | 1073741824 | squid-rock | 1
          workers 3;cache_dir ufs /a${process_number} 5 4 4                               | 15  | 4096  | 4194304 | squid-lru   | 1
          workers 3;cache_dir rock /a 5 slot-size=4096                                    | 5   | 4096  | 4194304 | squid-rock  | 0
          memory_replacement_policy heap LFUDA                                            | 256 | 4096  | 524288  | squid-lfuda | 1
          """)
  void readsTheStore(
      String lines, long mebibytes, long block, long maxObject, String policy, int caveats)
      throws IOException {
    ConfStore store = ConfStore.read(conf(lines));
    assertThat(
            List.of(
                store.bytes(),
                store.blockBytes(),
                store.maxObjectBytes(),
                store.policy(),
                store.caveats().size()))
        .isEqualTo(List.of(mebibytes << 20, block, maxObject, policy, caveats));
  }

  @ParameterizedTest
  @CsvSource({
    "cache_dir ufs /a big, squid.conf:1: a cache_dir needs",
    "cache_dir ufs /a 1;cache_swap_low 0, squid.conf:2: cache_swap_low takes",
    "maximum_object_size lots, squid.conf:1:",
    "cache_mem 0, stores nothing",
    "cache_dir rock /a 1 slot-size=9999999999, squid.conf:1: slot-size must",
    "logformat agents %>a;access_log /x/access.log agents, squid.conf:1: \"%>a\" lacks the URL"
  })
  void explainsWhatItCannotUse(String lines, String message) throws IOException {
    Path log = Files.writeString(directory.resolve("access.log"), "");
    assertThat(run("simulate", log, conf(lines))).isEmpty();
    assertThat(err.toString().replace('\'', '"')).contains(message);
  }

  @Test
  void eachLogIsReadInTheFormatOfItsLine() throws IOException {
    Path conf =
        conf(
            "logformat one %ts\t%rm\t%ru #%>Hs %<st %>st;logformat two %ts\t%rm\t%ru #%>Hs %>st"
                + " %<st;access_log daemon:/var/log/squid/a.log one;access_log"
                + " stdio:/var/log/squid/a.log-b rotate=3 logformat=two !manager");
    Path logs = Files.createDirectory(directory.resolve("logs"));
    String line = "1700000000\tGET\thttp://a.test/ #200 1 20\n";
    Files.writeString(logs.resolve("a.log.1"), line);
    Files.writeString(logs.resolve("a.log-b"), line);
    Files.writeString(
        logs.resolve("a.log.2"),
        "1600000000.000 1 ::1 TCP_MISS/200 300 GET http://a.test/ - NONE/- -\n");

    assertThat(Json.read(run("analyze", logs, conf), JsonNode.class).get("bytes").intValue())
        .isEqualTo(321);
  }

  /** 1 MiB holds ten of these files, and nine under the low mark. */
  @ParameterizedTest
  @CsvSource({"1, 9", "1000, 11"})
  void squidSweepsOnceASecondAndStoresNothingOnAFullDisk(int perSecond, int held)
      throws IOException {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < 40; i++) {
      // Twenty files, and then the same backwards.
      text.append(
          "%d 1 ::1 TCP_MISS/200 100000 GET http://a.test/%d - NONE/- -\n"
              .formatted(1_700_000_000 + i / perSecond, i < 20 ? i : 39 - i));
    }
    Path log = Files.writeString(directory.resolve("access.log"), text);

    JsonNode rows =
        Json.read(
            run("simulate --rules simple", log, conf("cache_dir ufs /a 1 4 4")), JsonNode.class);

    assertThat(rows.get(0).get("policy").asText()).isEqualTo("squid-lru");
    assertThat(rows.get(0).get("size_bytes").intValue()).isEqualTo(1 << 20);
    assertThat(rows.get(0).get("hits").intValue()).isEqualTo(held);
  }

  private Path conf(String lines) throws IOException {
    return Files.writeString(directory.resolve("squid.conf"), lines.replace(';', '\n'));
  }

  private String run(String command, Path log, Path conf) {
    StringWriter out = new StringWriter();
    String[] args = "%s %s --json --squid-conf %s".formatted(command, log, conf).split(" ");
    Squidpilot.run(new PrintWriter(out), new PrintWriter(err), args);
    return out.toString();
  }
}
