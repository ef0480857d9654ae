package io.squidpilot.engine.prefetch;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.prefetch.LinkModel.Prediction;
import io.squidpilot.engine.state.Column;
import io.squidpilot.engine.url.Urls;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

final class LinkModelTest {
  private static final long A = Urls.hash("a");
  private static final long B = Urls.hash("b");
  private static final long C = Urls.hash("c");
  private static final long HOUR = 3_600_000;

  private final LinkModel model = new LinkModel(Blend.PERSONAL);
  private long now;

  @Test
  void blendsTheClientsHabitWithTheGroups() {
    visits(10, 1, A, B);
    visits(30, 2, A, C);
    assertThat(model.predict(A)).containsExactly(new Prediction(C, 0.75), new Prediction(B, 0.25));
    // With ten visits β is one half.
    assertThat(request(1, A, 0))
        .containsExactly(new Prediction(B, 0.625), new Prediction(C, 0.375));
  }

  @Test
  void multipliesAlongAChainAndNeverPredictsThePageItself() {
    visits(2, 1, A, B, C, A, B);
    assertThat(request(2, A, 0)).containsExactly(new Prediction(B, 1), new Prediction(C, 0.5));
  }

  @Test
  void aRefererNamesThePageWhateverTheOrder() {
    for (int client = 0; client < 3; client++) {
      request(client, A, 0);
      request(client, B, A);
      request(client, C, A);
    }
    assertThat(model.predict(A)).containsOnly(new Prediction(B, 1), new Prediction(C, 1));
    assertThat(model.predict(B)).isEmpty();
  }

  @Test
  void learnsNoLinkToANonCandidateFromAnUnseenPageOrAcrossVisits() {
    for (int i = 0; i < 5; i++) {
      visits(1, 1, A);
      model.observe(1, B, A, false, now, 0);
      now += HOUR;
      request(1, C, Urls.hash("forged"));
    }
    assertThat(model.predict(A)).isEmpty();
    assertThat(model.predict(Urls.hash("forged"))).isEmpty();
  }

  @Test
  void oldHabitsFade() {
    visits(2000, 1, A, B);
    visits(400, 1, A, C);
    assertThat(model.predict(A).get(0).urlHash()).isEqualTo(C);
  }

  @Test
  void aPopularLinkSurvivesAFloodOfOneTimers() {
    visits(50, 1, A, B);
    new Random(5).longs(LinkModel.ROWS / 2).forEach(url -> request(2, url, 0));
    assertThat(model.predict(A)).containsExactly(new Prediction(B, 1));
  }

  @Test
  void theColumnsHoldAllThatWasLearnt() {
    visits(3, 1, A, B);
    LinkModel loaded = new LinkModel(Blend.PERSONAL);
    model
        .columns()
        .savedColumns()
        .forEach(
            (name, column) -> {
              Column target = loaded.columns().savedColumns().get(name);
              IntStream.range(0, LinkModel.ROWS)
                  .forEach(row -> target.setBits(row, column.bits(row)));
            });
    assertThat(loaded.predict(A)).containsExactly(new Prediction(B, 1));
  }

  private void visits(int times, long client, long... urls) {
    for (int i = 0; i < times; i++) {
      now += HOUR;
      Arrays.stream(urls).forEach(url -> request(client, url, 0));
    }
  }

  private List<Prediction> request(long client, long url, long referer) {
    return model.observe(client, url, referer, true, now++, 0.1);
  }
}
