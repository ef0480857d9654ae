package io.squidpilot.engine.prefetch;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

final class PrefetchLedgerTest {
  private static final int SITE = 7;
  private static final long MIB = 1 << 20;
  private static final long MINUTE = 60_000;

  private final PrefetchLedger ledger = new PrefetchLedger(2, PrefetchLedger.DEFAULT_PATIENCE);

  @Test
  void wasteIsPaidForByMisses() {
    ledger.started(1, MIB, 0);
    assertThat(ledger.allows(2, SITE, 1, 0)).isFalse();
    ledger.used(1, 0);
    assertThat(ledger.allows(2, SITE, MIB, 0)).isTrue();
    ledger.started(2, MIB, 0);
    ledger.wasted(2, 0);
    ledger.missed(1000);
    assertThat(ledger.allows(3, SITE, 20, 0)).isTrue();
    assertThat(ledger.allows(3, SITE, 21, 0)).isFalse();
  }

  @Test
  void namesWhatWentUnusedForTenMinutes() {
    ledger.started(1, 10, 0);
    ledger.started(2, 10, 5 * MINUTE);
    List<Long> unused = new ArrayList<>();
    ledger.expire(11 * MINUTE, unused::add);
    assertThat(unused).containsExactly(1L);
    assertThat(ledger.allows(2, SITE, 10, 11 * MINUTE)).isFalse();
  }

  @Test
  void lowPrecisionPausesForLongerEachTimeUntilItRecovers() {
    round(10, 0);
    assertThat(ledger.allows(1, SITE, 1, MINUTE - 1)).isFalse();
    assertThat(ledger.allows(1, SITE, 1, MINUTE)).isTrue();
    round(10, MINUTE);
    assertThat(ledger.isPaused(3 * MINUTE - 1)).isTrue();
    round(40, 3 * MINUTE);
    assertThat(ledger.isPaused(3 * MINUTE)).isFalse();
    round(10, 3 * MINUTE);
    assertThat(ledger.isPaused(4 * MINUTE)).isFalse();
  }

  @Test
  void aFailingOriginIsLeftAlone() {
    ledger.originFailed(SITE, 0);
    assertThat(ledger.allows(1, SITE, 1, 0)).isFalse();
    assertThat(ledger.allows(1, SITE + 1, 1, 0)).isTrue();
    ledger.originFailed(SITE, MINUTE);
    assertThat(ledger.allows(1, SITE, 1, 2 * MINUTE)).isFalse();
    ledger.originAnswered(SITE);
    assertThat(ledger.allows(1, SITE, 1, 2 * MINUTE)).isTrue();
  }

  private void round(int usedOfFifty, long now) {
    for (int url = 0; url < 50; url++) {
      ledger.started(url, 1, now);
      if (url < usedOfFifty) {
        ledger.used(url, now);
      } else {
        ledger.wasted(url, now);
      }
    }
  }
}
