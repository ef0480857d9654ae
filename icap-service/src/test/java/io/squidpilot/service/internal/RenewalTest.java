package io.squidpilot.service.internal;

import static io.squidpilot.service.internal.TestService.url;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.cache.Policy;
import io.squidpilot.service.admin.LearningStatus;
import io.squidpilot.service.admin.Upload;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tables that the service mines itself. */
final class RenewalTest {
  private static final String IPGDSF = "policy = \"ipgdsf\"";
  private static final String HOT = url(1, "first0");

  private final Random random = new Random(1);

  @TempDir Path home;

  @Test
  void aTableIsMinedOnTimeBesideTheOperatorsAndWithdrawnWithItsSetting() {
    try (TestService service = new TestService(home, 128, IPGDSF, "renew_table = \"1m\"")) {
      String release = url(1, "release");
      service.ask(
          Upload.SEND,
          new Upload.Part(
              Upload.Kind.TABLE,
              1,
              0,
              Base64.getEncoder().encodeToString((release + " 50").getBytes(UTF_8))));
      service.ask(Upload.LOAD, new Upload.Whole(Upload.Kind.TABLE, 1, "release.tsv"));
      service.get(release);
      service.get(release);
      browse(service, "first", 2500);
      assertThat(renewal(service).latest()).isNull();

      service.clock.advance(12_000);

      assertThat(renewal(service).latest())
          .extracting(LearningStatus.Trial::trigger, LearningStatus.Trial::result)
          .containsExactly("interval", "renewed");
      assertThat(announced(service, HOT)).isGreaterThan(10);
      assertThat(announced(service, release)).as("the operator's count goes on").isEqualTo(48);

      service.reload(IPGDSF);
      service.clock.advance(2000);
      assertThat(renewal(service)).isNull();
      assertThat(announced(service, HOT)).isZero();
      assertThat(announced(service, release)).isEqualTo(48);
    }
  }

  @Test
  void aFallOfTheHitRatioBringsARenewalEarly() {
    try (TestService service = new TestService(home, 128, IPGDSF, "renew_table = \"10m\"")) {
      browse(service, "first", 2500);
      for (int i = 0; i < 600; i++) {
        service.get(url(1, "once" + i));
      }

      assertThat(renewal(service).latest().trigger()).isEqualTo("degradation");
    }
  }

  @Test
  void withoutTrafficOrAPolicyThatHeedsTablesItSaysSo() {
    try (TestService service = new TestService(home, 128, IPGDSF, "renew_table = \"1m\"")) {
      service.clock.advance(62_000);
      assertThat(renewal(service).latest().summary()).contains("too few requests");

      service.reload("policy = \"lru\"", "renew_table = true");
      assertThat(renewal(service).inUse()).isFalse();
    }
  }

  private void browse(TestService service, String prefix, int requests) {
    for (int i = 0; i < requests; i++) {
      service.get(url(1, prefix + ((int) Math.pow(400, random.nextDouble()) - 1)));
    }
  }

  private static LearningStatus.Renewal renewal(TestService service) {
    return service.status().learning().renewal();
  }

  private static double announced(TestService service, String url) {
    return service.why(url).objects().get(0).terms().stream()
        .filter(term -> term.name().contains("announced"))
        .mapToDouble(Policy.Term::value)
        .sum();
  }
}
