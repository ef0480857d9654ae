package io.squidpilot.service.internal;

import static io.squidpilot.service.internal.TestService.url;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.squidpilot.service.admin.Explanation;
import io.squidpilot.service.admin.PolicyInForce;
import io.squidpilot.service.internal.testing.CapturedLog;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Reloads, and what a policy keeps through them. */
@Isolated("It captures the log, which all tests share.")
final class SettingsTest {
  private static final String HOT = url(3, "hot");

  @TempDir Path home;

  @ParameterizedTest
  @CsvSource({
    "gdsf-sharp:lambda=3:delta=0.8, GDSF-sharp:delta=0.80:lambda=3, false",
    "gdsf-sharp:lambda=3:delta=0.8, GDSF-sharp:delta=0.80:lambda=3, true",
    "lfuda, LFUDA, true"
  })
  void respellingThePolicyKeepsWhatItLearnt(String before, String after, boolean restart) {
    try (TestService service = trained(before)) {
      Double rank = service.why(HOT).objects().get(0).object().rank();

      change(service, after, restart);

      assertThat(service.why(HOT).objects().get(0).object().rank()).isEqualTo(rank);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anotherGoalKeepsWhatAdaptiveLearnt(boolean restart) {
    try (TestService service = trained("adaptive:goal=hits")) {
      Explanation.Detail before = service.why(HOT).objects().get(0);

      change(service, "adaptive:goal=bytes", restart);

      assertThat(service.status().policy()).isEqualTo("adaptive:goal=bytes");
      // The later terms are what a hit is worth, which the goal decides.
      assertThat(service.why(HOT).objects().get(0).terms().subList(0, 2))
          .isEqualTo(before.terms().subList(0, 2));
      service.fill("later", 50);
      assertThat(service.squid.evictions()).isZero();
    }
  }

  @Test
  void aSwitchOutlivesARespeltConfigurationAndEndsWithAnotherPolicy() {
    try (TestService service = new TestService(home, 256, "policy = \"gdsf-sharp:lambda=3\"")) {
      service.ask(PolicyInForce.SWITCH, new PolicyInForce.Switch("lru"));

      service.reload("policy = \"gdsf-sharp:lambda=3.0\"");
      assertThat(service.status().policy()).isEqualTo("lru");
      service.reload("policy = \"gdsf\"");
      assertThat(service.status().policy()).isEqualTo("gdsf");
    }
  }

  @Test
  void aBadFileLeavesTheOldConfigurationAndAFixedKeyAsksForARestart() {
    try (TestService service = new TestService(home, 256, "policy = \"lru\"")) {
      assertThatThrownBy(() -> service.reload("policy = \"lur\""))
          .hasMessageContaining("squidpilot.toml:1");
      assertThat(service.status().policy()).isEqualTo("lru");

      assertThat(service.reload("limits.connections = 9").needRestart())
          .containsExactly("limits.connections");
    }
  }

  @Test
  void theDebugLevelIsSwitchedByAReloadAndShowsNoQuery() {
    try (TestService service = new TestService(home, 256, "policy = \"lru\"");
        CapturedLog log = new CapturedLog()) {
      service.fill("quiet", 25);
      service.reload("policy = \"lru\"", "log_level = \"debug\"");
      service.fill("loud?secret", 25);
      service.reload("policy = \"lru\"");
      service.fill("quiet-again", 25);

      assertThat(log.text())
          .containsPattern("DEBUG Stored .*loud\\?")
          .containsPattern("DEBUG PURGE .*loud\\?.*200")
          .doesNotContain("secret", "quiet-again")
          .doesNotContainPattern("Stored .*quiet");
    }
  }

  private TestService trained(String policy) {
    TestService service = new TestService(home, 256, "policy = \"" + policy + "\"");
    Random random = new Random(1);
    for (int i = 0; i < 600; i++) {
      service.get(i % 5 == 4 ? HOT : url(10, "a" + random.nextInt(60)));
    }
    return service;
  }

  private static void change(TestService service, String policy, boolean restart) {
    if (restart) {
      service.stop();
      service.configure("policy = \"" + policy + "\"");
      service.start();
    } else {
      service.reload("policy = \"" + policy + "\"");
    }
  }
}
