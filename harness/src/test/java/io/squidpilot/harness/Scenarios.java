package io.squidpilot.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.squidpilot.harness.rig.PrivateSquid;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.health.Counter;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.TestInfo;

/** What the end-to-end tests share. */
final class Scenarios {
  static final String SQUIDS = "io.squidpilot.harness.rig.PrivateSquid#programs";

  /** For the long scenarios, which are more about the service than about Squid's version. */
  static final String ONE_SQUID =
      "io.squidpilot.harness.Scenarios#oneSquid(org.junit.jupiter.api.TestInfo)";

  static final int BLOCK = 4096;

  private Scenarios() {}

  /**
   * The scenarios are shared out among the Squids by their names. With -Dall.squids each gets all.
   */
  static List<String> oneSquid(TestInfo test) {
    List<String> all = PrivateSquid.programs();
    int turn = Math.floorMod(test.getTestMethod().orElseThrow().getName().hashCode(), all.size());
    return Boolean.getBoolean("all.squids") ? all : List.of(all.get(turn));
  }

  /** A rig whose service starts quickly rather than runs fast. */
  static Rig rig(String squid) {
    Rig rig = new Rig(squid).patient();
    rig.pilot().setJavaOptions("-XX:TieredStopAtLevel=1");
    return rig;
  }

  static Rig rig() {
    return rig(PrivateSquid.programs().get(0));
  }

  /** A path whose object takes exactly so many blocks on disk. */
  static String blocks(int count, String name) {
    return "/" + (count * BLOCK - BLOCK / 2) + "/" + name;
  }

  static void eventually(ThrowingRunnable assertion) {
    waiting().pollInterval(Duration.ofMillis(50)).untilAsserted(assertion);
  }

  /** Tests run side by side, so an exception in another thread may be another test's. */
  static ConditionFactory waiting() {
    return await()
        .dontCatchUncaughtExceptions()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofSeconds(60));
  }

  /** Fetches a new object and waits until the service has it and has made room for it. */
  static void store(Rig rig, String path, String... headers) {
    Status before = rig.pilot().status();
    assertThat(rig.get(path, headers)).as("hit for " + path).isFalse();
    awaitQuickly(
        rig,
        status ->
            status.count(Counter.STORED) > before.count(Counter.STORED)
                && status.count(Counter.REQUESTS) > before.count(Counter.REQUESTS)
                && isUnderTarget(status));
  }

  /** Fetches a stored object and waits until the service has seen the hit. */
  static void hit(Rig rig, String path, String... headers) {
    long before = rig.pilot().status().count(Counter.HITS);
    assertThat(rig.get(path, headers)).as("hit for " + path).isTrue();
    awaitQuickly(rig, status -> status.count(Counter.HITS) > before);
  }

  /** Stores so many new objects of ten blocks. A 1 MB cache holds 22 of them under its target. */
  static List<String> fill(Rig rig, String prefix, int count) {
    List<String> paths = IntStream.range(0, count).mapToObj(i -> blocks(10, prefix + i)).toList();
    paths.forEach(path -> store(rig, path));
    return paths;
  }

  /** Waits until the catalog has as many bytes as Squid says that it holds. */
  static void awaitAgreement(Rig rig) {
    eventually(
        () ->
            assertThat(rig.pilot().status().catalog().bytes()).isEqualTo(rig.squid().usedBytes()));
  }

  /** Waits until Squid's feed has found a service that was started again. */
  static void awaitFeed(Rig rig) {
    // Squid loses the first line after a break.
    eventually(
        () -> {
          rig.client().send("GET", rig.origin().url("/absent"));
          assertThat(count(rig, Counter.REQUESTS)).isPositive();
        });
    rig.awaitAttached();
  }

  static long count(Rig rig, Counter counter) {
    return rig.pilot().status().count(counter);
  }

  private static boolean isUnderTarget(Status status) {
    return status.directories().stream()
        .map(Status.Directory::disk)
        .allMatch(disk -> disk.usedBytes() - Math.min(0, disk.driftBytes()) <= disk.targetBytes());
  }

  private static void awaitQuickly(Rig rig, Predicate<Status> condition) {
    waiting()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(15))
        .until(rig.pilot()::status, condition);
  }
}
