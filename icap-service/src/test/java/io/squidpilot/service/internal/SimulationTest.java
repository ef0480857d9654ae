package io.squidpilot.service.internal;

import static io.squidpilot.service.internal.TestService.request;
import static io.squidpilot.service.internal.TestService.url;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.service.admin.Listed;
import io.squidpilot.service.admin.PolicyInForce;
import io.squidpilot.service.admin.RuleList;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.testing.ManualClock;
import io.squidpilot.service.internal.testing.Transaction;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Seeded runs in which log lines are reordered, dropped and repeated, either side restarts, purges
 * are refused, and an operator changes rules and policies. Run more with {@code -Dseeds=1000}.
 */
@Execution(ExecutionMode.CONCURRENT)
final class SimulationTest {
  private static final int BLOCKS = 2000;
  private static final int STEPS = 2500;
  private static final List<String> POLICIES =
      List.of("adaptive", "lru", "gdsf", "ipgdsf", "hrc", "nb-awrp-da");

  @TempDir Path home;

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("seeds", 12));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theCatalogConvergesPinsHoldAndEvictionGoesOn(int seed) {
    Random random = new Random(seed);
    try (TestService service =
        new TestService(
            home, BLOCKS, "policy = \"" + POLICIES.get(seed % POLICIES.size()) + "\"")) {
      Consumer<Runnable> reliable = service.accessLogPath;
      service.add(RuleList.PINS, "regex", "pinned");
      service.accessLogPath = unreliable(service.clock, random);
      service.storeLogPath = service.accessLogPath;
      for (int step = 0; step < STEPS; step++) {
        service.serve(someRequest(random));
        if (random.nextInt(200) == 0) {
          disturb(service, random);
        }
      }

      service.accessLogPath = reliable;
      service.storeLogPath = reliable;
      service.squid.refusesPurgeOf = url -> false;
      service.remove(RuleList.EXCEPTIONS, "regex", "7$");
      service.reload("policy = \"lru\"");
      service.clock.advance(5000); // The last of the late lines.
      // Errors that cancel out are found only by a full comparison, which Squid's restart brings.
      service.squid.start();
      service.clock.advance(70_000);
      assertAgreement(service);

      int bySquid = service.squid.evictions();
      long ours = service.count(Counter.EVICTIONS);
      IntStream.range(0, 600).forEach(i -> service.get(url(5, "afterwards" + i)));
      service.clock.advance(1000);
      // Between two reports the service errs towards purging less, so Squid's sweep may catch a
      // peak.
      assertThat(service.squid.evictions()).isLessThanOrEqualTo(bySquid + 2);
      assertThat(service.count(Counter.EVICTIONS)).isGreaterThan(ours + 200);
      assertThat(service.squid.purged()).noneMatch(url -> url.contains("pinned"));
      assertAgreement(service);
    }
  }

  private static void assertAgreement(TestService service) {
    assertThat(service.list())
        .extracting(Listed::url)
        .containsExactlyInAnyOrderElementsOf(service.squid.urls());
    assertThat(service.list()).extracting(Listed::state).isSubsetOf("ranked", "pinned");
    assertThat(service.status().catalog().bytes())
        .isEqualTo(service.squid.usedBytes())
        .isLessThanOrEqualTo(service.status().disk().targetBytes());
  }

  private static Consumer<Runnable> unreliable(ManualClock clock, Random random) {
    return delivery -> {
      int fate = random.nextInt(100);
      int copies = fate < 3 ? 0 : fate < 6 ? 2 : 1;
      for (int i = 0; i < copies; i++) {
        clock.after(random.nextInt(10) == 0 ? random.nextInt(4000) : random.nextInt(30), delivery);
      }
    };
  }

  private static Transaction someRequest(Random random) {
    int object = random.nextInt(1 + random.nextInt(900));
    Transaction request =
        request(
            url(
                1 + object % 9,
                (object % 40 == 0 ? "pinned" : object % 3 == 0 ? "page?n=" : "file") + object));
    if (object % 11 == 1) {
      request
          .replyHeader("Vary", "Accept-Encoding")
          .requestHeader("Accept-Encoding", random.nextBoolean() ? "gzip" : "br");
    }
    return switch (random.nextInt(40)) {
      case 0 -> request.requestHeader("Cache-Control", "no-cache");
      case 1 -> request.aborted();
      case 2 -> request.method("POST");
      default -> request;
    };
  }

  private static void disturb(TestService service, Random random) {
    switch (random.nextInt(7)) {
      case 0, 1 -> {
        if (random.nextBoolean()) {
          service.kill();
        } else {
          service.stop();
        }
        IntStream.range(0, random.nextInt(100)).forEach(i -> service.serve(someRequest(random)));
        service.start();
      }
      case 2 -> {
        service.squid.stop();
        service.clock.advance(random.nextInt(3000));
        service.squid.start();
      }
      case 3 -> {
        String refused = List.of("", "5", "nothing").get(random.nextInt(3));
        service.squid.refusesPurgeOf = url -> url.endsWith(refused);
      }
      case 4 -> service.add(RuleList.EXCEPTIONS, "regex", "7$");
      case 5 -> service.remove(RuleList.EXCEPTIONS, "regex", "7$");
      default ->
          service.ask(
              PolicyInForce.SWITCH,
              new PolicyInForce.Switch(POLICIES.get(random.nextInt(POLICIES.size()))));
    }
  }
}
