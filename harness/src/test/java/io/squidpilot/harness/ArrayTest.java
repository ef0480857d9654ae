package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.PrivatePilot.Result;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.health.Counter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A CARP front and two members on loopback. A script stands in for ssh and kubectl; scripts/array
 * uses the real ssh.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Execution(ExecutionMode.SAME_THREAD)
final class ArrayTest {
  private final Rig front = Scenarios.rig();
  private final List<Rig> members = List.of(Scenarios.rig(), Scenarios.rig());
  private final Path via = front.directory().resolve("via");

  @BeforeAll
  void start() {
    String example = Processes.read(PrivatePilot.home().resolve("conf-examples/carp/front.conf"));
    String peer = example.lines().filter(line -> line.contains("cache1")).findAny().orElseThrow();
    StringBuilder lines = new StringBuilder("unique_hostname front\nnever_direct allow all\n");
    for (Rig member : members) {
      int port = member.start().squid().port();
      lines.append(
          peer.replace("10.0.0.11 parent 3128", "127.0.0.1 parent " + port)
                  .replace("cache1", "cache" + port)
              + "\n");
    }
    front.squidLines(lines + "cache deny all\n").start();
    Processes.writeScript(
        via,
        """
        case "$*" in
          "get pods -l app=cache "*) printf 'Warning: old\\npod/a\\npod/b\\n'; exit;;
          "exec -i "?" -c squidpilot -- squidpilot relay") name=$3;;
          "-T -o BatchMode=yes -- "*" squidpilot relay") name=$5;;
        esac
        echo "Welcome to $name"
        case $name in
          a) config=%s;;
          b) config=%s;;
          stopped) config=/dev/null; export SQUIDPILOT_STATE_DIR=/nonexistent;;
          silent) exec sleep 600;;
          *) echo "No route to host" >&2; exit 255;;
        esac
        exec "%s/bin/squidpilot" relay --config $config
        """
            .formatted(
                members.get(0).pilot().configFile(),
                members.get(1).pilot().configFile(),
                PrivatePilot.home()));
  }

  @AfterAll
  void stop() {
    front.close();
    members.forEach(Rig::close);
  }

  @Test
  void aRequestIsCountedOnce() {
    long expected = requests() + 40;
    long lines = Scenarios.count(front, Counter.FEED_LINES) + 40;

    IntStream.range(0, 40).forEach(i -> front.get("/100/counted" + i % 20));

    eventually(() -> assertThat(requests()).isEqualTo(expected));
    eventually(
        () -> assertThat(Scenarios.count(front, Counter.FEED_LINES)).isGreaterThanOrEqualTo(lines));
    assertThat(Scenarios.count(front, Counter.REQUESTS)).isZero();
    assertThat(array("--pods", "app=cache", "status").out())
        .containsPattern("(?m)^2 of 2 .* 2.0 MiB +" + expected + " ");
  }

  @Test
  void anObjectIsFoundAndPurgedOnWhicheverMemberHasIt() throws IOException {
    String path = "/100/it's;$(here)";
    String url = front.origin().url(path);
    front.get(path);
    eventually(
        () ->
            assertThat(members).anyMatch(member -> member.pilot().cli("ls", url).exitCode() == 0));

    Result listed = array("--hosts", "a,b", "ls", url, "--json");
    assertThat(listed.exitCode()).as(listed.toString()).isZero();
    assertThat(Json.read(listed.out(), JsonNode.class).findValuesAsText("url"))
        .containsExactly(url);
    assertThat(array("--hosts", "a,b", "pin", url).out()).contains("It matches 1 object");
    Result purged = array("--hosts", "a,b", "purge", url);

    assertThat(purged.exitCode()).as(purged.toString()).isZero();
    assertThat(purged.out()).contains("== a\n", "== b\n", "Purged 1 object", "Nothing stored");
    assertThat(array("--hosts", "a,b", "why", url).exitCode()).isEqualTo(1);
    assertThat(front.get(path)).isFalse();
  }

  @Test
  void aTableReachesTheMembersThatAnswerAndTheOthersAreNamed() {
    Path table = front.directory().resolve("table.tsv");
    Processes.write(table, "url\texpected\nhttp://a.test/\t5\n");

    Result result = array("--hosts", "a,gone,stopped,b", "table", "reload", table.toString());

    assertThat(result.exitCode()).isEqualTo(3);
    assertThat(result.err())
        .contains("gone did not answer: No route", "stopped did not answer: squidpilotd is not");
    assertThat(members).allMatch(member -> member.pilot().status().learning().table() != null);
  }

  @ParameterizedTest
  @CsvSource({
    "--hosts silent --timeout 1s status, 3, silent did not answer: silent for",
    "status, 2, --hosts or --pods",
    "--hosts a top, 2, does not run on members",
    "--hosts a table, 2, does not run on members",
    "--hosts a ls --sort, 2, --sort",
    "--hosts a status -c x, 2, SQUIDPILOT_CONFIG"
  })
  void whatCannotBeDoneIsExplained(String words, int exitCode, String explanation) {
    Result result = array(words.split(" "));

    assertThat(result.exitCode()).as(result.toString()).isEqualTo(exitCode);
    assertThat(result.err()).contains(explanation);
  }

  private long requests() {
    return members.stream().mapToLong(member -> Scenarios.count(member, Counter.REQUESTS)).sum();
  }

  private Result array(String... words) {
    return PrivatePilot.runCli(
        Stream.concat(Stream.of("array", "--via", via.toString()), Stream.of(words))
            .toArray(String[]::new));
  }
}
