package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.SQUIDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.squidpilot.cli.conf.ConfLogs;
import io.squidpilot.engine.log.LogReader;
import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.admin.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Has real Squid write the same requests in many formats, and reads and replays them. */
final class RealLogsTest {
  private static final List<String> FORMATS =
      List.of(
          "[%ts%03tu] %tr %>a total=%st out=%<st %Ss%03>Hs %>rm %>rs://%>rd:%>rP%>rp",
          "%{%F %T}tl.%06.6tu%{%z}tl|%6tr|%-15>a|%\"{User-Agent}>h|%<Hs|%>Hs|%Ss:%Sh|%rm|%#>ru|%<sh|%<st",
          "%tg\t%tu\t%.3tr\t%>a:%>p\t\"%rm %ru HTTP/%rv\"\t%{Host}>h\t%>rp\t%>Hs\t%st\t%>st\t%Ss",
          "{\"log\":%ts.%tu,\"ms\":%tr,\"ua\":\"%{User-Agent}>h\",\"from\":\"%>a\",\"url\":\"%>ru\",\"m\":\"%rm\",\"s\":%>Hs,\"n\":%<st,\"tag\":\"%Ss\"}",
          "%tl %tu %/{User-Agent}>h %trms %>a %Ss/%03>Hs %<stB %rm [%>ru] %[un %icap::tt %mt",
          "%ts.%03tu %tr %>a %Ss %>Hs %<st %rm %<rs %<rd %<rP %<rp %>h %<h");

  private static final String AGENT = "User-Agent: Tool/1 (a; \"b\", 200 | c) \\";

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void everyFormatGivesTheRequestsOfTheNativeOne(String squid) {
    StringBuilder lines = new StringBuilder(Rig.cacheDir(4) + "strip_query_terms off\n");
    for (int i = 0; i < FORMATS.size(); i++) {
      lines.append(
          "logformat f%d %s\naccess_log stdio:DIR/f%d.log f%d\n"
              .formatted(i, FORMATS.get(i), i, i));
    }
    try (Rig rig = new Rig(squid).squidLines(lines.toString()).startSquidAlone()) {
      for (String path :
          List.of("/900/a", "/900/a", "/70/b%20c?d=e,f&g=/h", "/70/b%20c?d=e,f&g=/h")) {
        rig.get(path, AGENT);
      }
      send(rig, "HEAD", "/900/a");
      send(rig, "GET", "/900/a", "Range: bytes=0-9");
      send(rig, "GET", "/missing");
      rig.squid().stop();

      List<String> expected = read(rig, "access.log");
      assertThat(expected).hasSize(7);
      for (int i = 0; i < FORMATS.size(); i++) {
        assertThat(read(rig, "f" + i + ".log")).as(FORMATS.get(i)).isEqualTo(expected);
      }
    }
  }

  /** Queries are stripped in this log, as they are by default. */
  @ParameterizedTest
  @MethodSource(SQUIDS)
  void unlimitedRoomGetsTheHitsOfASquidWithRoomToSpare(String squid) throws IOException {
    String lines =
        Rig.cacheDir(8)
            + """
            range_offset_limit none
            negative_ttl 1 hour
            store_id_program /bin/sed -u -f DIR/store-id.sed
            store_id_children 1
            store_id_access deny manager
            access_log none manager
            """;
    try (Rig rig = new Rig(squid).squidLines(lines)) {
      Processes.write(rig.directory().resolve("store-id.sed"), "s/[? ].*//; s/^/OK store-id=/\n");
      rig.startSquidAlone();
      for (int round = 0; round < 3; round++) {
        send(rig, "GET", "/5000/signed?token=" + round);
        rig.get("/6000/plain");
        send(rig, "HEAD", "/6000/plain");
        send(rig, "GET", "/3000/ranged", "Range: bytes=%d-2999".formatted(100 * round));
        send(rig, "GET", "/missing");
        rig.get("/7000/reloaded", "Cache-Control: no-cache");
      }
      rig.squid().stop();

      PrivatePilot.Result result =
          PrivatePilot.runCli(
              "analyze", rig.directory().resolve("access.log").toString(), "--json");
      JsonNode agreement = Json.read(result.out(), JsonNode.class).get("agreement");
      assertThat(agreement.at("/logged/request_percent").doubleValue()).isEqualTo(61.1111);
      // Squid logs a forced reload as a plain miss. Those two are all that the replay adds.
      assertThat(agreement.at("/unlimited/request_percent").doubleValue()).isEqualTo(72.2222);
      assertThat(agreement.get("causes").findValuesAsText("cause"))
          .containsExactlyInAnyOrder("NOT_STORED", "SIZE_UNKNOWN");
    }
  }

  private static void send(Rig rig, String method, String path, String... headers) {
    Client.once(rig.squid().port(), method, rig.origin().url(path), headers);
  }

  private static List<String> read(Rig rig, String name) {
    List<String> rows = new ArrayList<>();
    LogReader.Summary summary =
        new LogReader(
                List.of(rig.directory().resolve(name)),
                ConfLogs.of(rig.squid().configFile())::formatOf)
            .read(
                row -> {
                  if (row.url().startsWith(rig.origin().url("/"))) {
                    rows.add(
                        List.of(
                                row.timeMillis(),
                                row.elapsedMillis(),
                                row.client(),
                                row.outcome(),
                                row.status(),
                                row.size(),
                                row.isGet(),
                                row.url())
                            .toString());
                  }
                });
    assertThat(summary.warnings()).as(name).isEmpty();
    return rows;
  }
}
