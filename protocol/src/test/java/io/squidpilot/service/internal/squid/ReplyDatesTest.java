package io.squidpilot.service.internal.squid;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class ReplyDatesTest {
  @ParameterizedTest
  @CsvSource({
    "a lifetime, 2000000, 1000, 2000060, 2000060",
    "aged in another cache, 1999990, -1, 2000050, 2000050",
    "a clock that is ahead, 2009000, -1, 2009060, 2000060",
    "expired before it was sent, 2000000, 1000, 0, 2000000",
    "a fifth of its age, 2000000, 1999000, -1, 2000200",
    "at most three days, 2000000, 0, -1, 2259200",
    "nothing to go by, 2000000, -1, -1, 0",
    "no date, -1, 1000, 2000060, 0"
  })
  void tellWhenACopyExpires(String name, long date, long modified, long expires, long expected) {
    assertThat(new ReplyDates(date, modified, expires).expiryMillis(2_000_000_000L))
        .as(name)
        .isEqualTo(1000 * expected);
  }
}
