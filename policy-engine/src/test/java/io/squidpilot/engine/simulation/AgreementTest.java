package io.squidpilot.engine.simulation;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.log.TestLogs;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.trace.Agreement;
import io.squidpilot.engine.trace.Agreement.Cause;
import io.squidpilot.engine.trace.Rules;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceBuilder;
import io.squidpilot.engine.url.ExceptionTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Holds the replay against what Squid logged. A row is "tag/status size URL", perhaps after HEAD.
 */
final class AgreementTest {
  @TempDir private Path directory;

  @ParameterizedTest
  @CsvSource({
    "TCP_HIT, true",
    "TCP_MEM_HIT, true",
    "TCP_IMS_HIT, true",
    "TCP_INM_HIT, true",
    "TCP_OFFLINE_HIT, true",
    "TCP_NEGATIVE_HIT, true",
    "TCP_CF_HIT, true",
    "TCP_HIT_ABORTED, true",
    "TCP_MEM_HIT_TIMEDOUT, true",
    "TCP_REFRESH_UNMODIFIED, true",
    "TCP_CF_REFRESH_UNMODIFIED_ABORTED, true",
    "TCP_REFRESH_FAIL_OLD, true",
    "TCP_REFRESH_IGNORED, true",
    "TCP_REFRESH_HIT, true",
    "TCP_REF_FAIL_HIT, true",
    "TCP_STALE_HIT, true",
    "TCP_REFRESH_MODIFIED, false",
    "TCP_CF_REFRESH_MODIFIED, false",
    "TCP_CLIENT_REFRESH_MISS, false",
    "TCP_REFRESH_MISS, false",
    "TCP_SWAPFAIL_MISS, false",
    "TCP_REFRESH_ABORTED, false",
    "TCP_MISS_ABORTED, false",
    "TCP_MISS_TIMEDOUT, false",
    "TCP_DENIED, false",
    "TCP_DENIED_REPLY, false",
    "TCP_REDIRECT, false",
    "TCP_TUNNEL, false",
    "TCP_TUNNEL_ABORTED, false",
    "TAG_NONE, false",
    "NONE_NONE, false",
    "NONE_NONE_ABORTED, false",
    "UDP_HIT, false",
    "UDP_MISS, false",
    "UDP_MISS_NOFETCH, false",
    "UDP_DENIED, false",
    "UDP_INVALID, false",
    "ICP_QUERY, false",
    "ICAP_MOD, false"
  })
  void everyTagIsReplayedAsItWasLogged(String tag, boolean hit) throws IOException {
    Run run = run("TCP_MISS/200 9000 a/x; " + tag + "/200 9000 a/x");
    assertThat(run.result.hits()).isEqualTo(hit ? 1 : 0);
    assertThat(run.agreement.logged().requestPercent()).isEqualTo(hit ? 50 : 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          range of a stored file  | 1 | 1 | TCP_MISS/200 9000 a/x; TCP_HIT/206 500 a/x
          ranges fetch it whole   | 2 | 1 | TCP_MISS/206 900 a/x; TCP_HIT/206 700 a/x; TCP_HIT/206 900 a/x
          ranges store nothing    | 0 | 0 | TCP_MISS/206 900 a/x; TCP_MISS/206 900 a/x
          whole after a range     | 1 | 1 | TCP_MISS/206 900 a/x; TCP_HIT/200 9000 a/x
          aborted, yet stored     | 1 | 1 | TCP_MISS_ABORTED/200 900 a/x; TCP_HIT/200 9000 a/x
          query                   | 1 | 1 | TCP_MISS/200 900 a/x?q; TCP_HIT/200 910 a/x?q
          query, then 304         | 1 | 1 | TCP_MISS/200 900 a/x?q; TCP_IMS_HIT/304 200 a/x?q
          signed links            | 2 | 2 | TCP_MISS/200 9000 a/x?s=1; TCP_MISS/200 9000 a/y?s=2; TCP_HIT/200 9009 a/x?s=3; TCP_HIT/200 9009 a/y?s=4
          signed ranges           | 2 | 1 | TCP_MISS/206 9000 a/x?s=1; TCP_HIT/206 500 a/x?s=2; TCP_HIT/206 70 a/x?s=3
          object in the query     | 2 | 2 | TCP_MISS/200 9000 a/v?id=1&s=1; TCP_MISS/200 50000 a/v?id=2&s=2; TCP_HIT/200 9000 a/v?id=1&s=3; TCP_HIT/200 50000 a/v?id=2&s=4
          stripped queries        | 2 | 2 | TCP_MISS/200 9000 a/v?; TCP_MISS/200 50000 a/v?; TCP_HIT/200 9000 a/v?; TCP_HIT/200 50000 a/v?
          equal pieces stay apart | 1 | 1 | TCP_MISS/200 900000 a/v?1; TCP_HIT/200 900000 a/v?2; TCP_MISS/200 900000 a/v?3
          mirrors                 | 2 | 1 | TCP_MISS/200 9000 a/p/x.deb; TCP_HIT/200 9020 b/q/r/x.deb; TCP_HIT/200 9020 c/x.deb
          same name, other size   | 0 | 2 | TCP_MISS/200 9000 a/x.deb; TCP_HIT/200 20000 b/x.deb
          negative caching        | 1 | 1 | TCP_MISS/404 900 a/x; TCP_NEGATIVE_HIT/404 900 a/x; TCP_MISS/404 900 a/x
          stored redirect         | 1 | 1 | TCP_MISS/302 400 a/x; TCP_MEM_HIT/302 410 a/x
          HEAD of a stored file   | 1 | 1 | TCP_MISS/200 9000 a/x; HEAD TCP_HIT/200 300 a/x
          stored HEAD             | 1 | 2 | HEAD TCP_MISS/200 300 a/x; HEAD TCP_MEM_HIT/200 300 a/x; TCP_MISS/200 9000 a/x
          only-if-cached refusal  | 0 | 1 | TCP_MISS/200 9000 a/x; TCP_HIT/504 3000 a/x
          failed revalidation     | 0 | 1 | TCP_MISS/200 9000 a/x; TCP_REFRESH_FAIL_ERR/503 3000 a/x
          """)
  void modelsWhatSquidStores(String name, int hits, int objects, String rows) throws IOException {
    Run run = run(rows);
    assertThat(run.result.hits()).as(name).isEqualTo(hits);
    assertThat(run.objects).as(name).isEqualTo(objects);
  }

  @Test
  void aRangeThatFetchesTheWholeObjectCostsAllOfIt() throws IOException {
    Result result = run("TCP_MISS/206 900 a/x; TCP_HIT/200 9000 a/x").result;
    assertThat(result.originBytes()).isEqualTo(9000);
    assertThat(result.writtenBytes()).isEqualTo(9000);
  }

  @Test
  void aSharedObjectThatSquidEvictedIsAHitWithMoreRoom() throws IOException {
    Run run =
        run(
            "TCP_MISS/200 900000 a/x?1; TCP_HIT/200 900000 a/x?2; pause; TCP_MISS/200 900000"
                + " a/x?3");
    assertThat(run.result.hits()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          NOT_SEEN_FETCHED   | TCP_HIT/200 900 a/x; TCP_MISS/200 900 a/y
          NO_HITS            | TCP_MISS/200 900 a/x; TCP_MISS/200 900 a/x
          LEFT_OUT           | TCP_MISS/200 900 a/x; TCP_HIT/200 900 a/x; TCP_MISS_ABORTED/200 900 a/y
          NOT_STORED         | TCP_MISS/200 900 a/x; TCP_HIT/200 900 a/x; TCP_MISS/200 900 a/y; TCP_MISS/200 900 a/y
          SIMULTANEOUS       | TCP_MISS/200 900 a/x; TCP_HIT/200 900 a/x; TCP_MISS/200 900 a/y; slow; TCP_MISS/200 900 a/y
          TOO_LARGE          | TCP_MISS/200 900 a/x; TCP_HIT/200 900 a/x; TCP_MISS/200 9000000 a/y; TCP_MISS/200 9000000 a/y
          EVICTED_OR_EXPIRED | TCP_MISS/200 900 a/x; TCP_HIT/200 900 a/x; pause; TCP_MISS/200 900 a/x
          """)
  void namesTheCauseOfADisagreement(Cause cause, String rows) throws IOException {
    Agreement agreement = run(rows).agreement;
    assertThat(agreement.disagrees()).isTrue();
    assertThat(agreement.causes()).extracting(Agreement.Difference::cause).containsExactly(cause);
  }

  @Test
  void errorsThatCancelOutAreStillADisagreement() throws IOException {
    Agreement agreement =
        run("TCP_HIT/200 900 a/x; TCP_MISS/200 900 a/y; TCP_MISS/200 900 a/y").agreement;
    assertThat(agreement.unlimited()).isEqualTo(agreement.logged());
    assertThat(agreement.disagrees()).isTrue();
  }

  @Test
  void aCollapsedHitMayBeLoggedBeforeItsMiss() throws IOException {
    assertThat(run("slow; TCP_CF_HIT/200 900 a/x; TCP_MISS/200 900 a/x").agreement.disagrees())
        .isFalse();
  }

  @Test
  void theCheckCountsWhatTheInfinitePolicyGets() throws IOException {
    Random random = new Random(5);
    String[] tags = {
      "TCP_MISS", "TCP_HIT", "TCP_HIT_ABORTED", "TCP_MISS_ABORTED", "TCP_REFRESH_MODIFIED"
    };
    String[] queries = {"", "", "?", "?1", "?2"};
    int[] statuses = {200, 200, 206, 304, 404};
    for (int round = 0; round < 40; round++) {
      StringBuilder rows = new StringBuilder("TCP_MISS/200 1 a/first");
      for (int i = 0; i < 150; i++) {
        rows.append(
            "; %s%s/%d %d %s/%d%s"
                .formatted(
                    random.nextInt(9) == 0 ? "HEAD " : "",
                    tags[random.nextInt(tags.length)],
                    statuses[random.nextInt(statuses.length)],
                    random.nextInt(4) * 40_000,
                    random.nextBoolean() ? "a" : "b",
                    random.nextInt(12),
                    queries[random.nextInt(queries.length)]));
        rows.append(random.nextInt(9) == 0 ? "; pause" : "");
      }
      Run run = run(rows.toString());
      assertThat(run.agreement.unlimited())
          .isEqualTo(new Agreement.Share(run.result.hitPercent(), run.result.byteHitPercent()));
      assertThat(run.result.misses().capacity()).isZero();
    }
  }

  private record Run(Result result, Agreement agreement, int objects) {}

  private Run run(String rows) throws IOException {
    TestLogs log = new TestLogs();
    for (String row : rows.split("; ", -1)) {
      String[] words = row.replace("HEAD ", "").split(" ", -1);
      switch (row) {
        case "pause" -> log.pause(3_600_000);
        case "slow" -> log.taking(5000);
        default ->
            log.row(
                words[0],
                Long.parseLong(words[1]),
                row.startsWith("HEAD") ? "HEAD" : "GET",
                "http://" + words[2]);
      }
    }
    Conditions conditions = new Conditions(Rules.AUTO, 0, DiskModel.IDEAL, ExceptionTable.EMPTY);
    TraceBuilder builder = conditions.newTrace(List.of());
    log.read(directory, builder);
    try (Trace trace = builder.build()) {
      Result result = new Simulator(trace, conditions).run(PolicySpec.parse("infinite"), 1);
      return new Run(result, requireNonNull(trace.agreement()), trace.objects().count());
    }
  }
}
