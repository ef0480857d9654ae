package io.squidpilot.service.internal.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.ShadowStatus;
import io.squidpilot.service.admin.Status;
import java.io.IOException;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

final class TimelineTest {
  private static final long DAY = 86_400;

  private final Timeline timeline = new Timeline();

  @Test
  void coversAboutADayInBoundedMemory() throws IOException {
    Status status = emptyStatus();
    for (long now = 0; now <= 3 * DAY; now += Timeline.FIRST_STEP_SECONDS) {
      timeline.record(now, () -> status);
    }

    assertThat(timeline.points())
        .extracting(Timeline.Point::at)
        .hasSize(Timeline.MAX_POINTS)
        .isSorted();
    assertThat(timeline.points().get(0).at()).isBetween(DAY * 19 / 10, 2 * DAY);
  }

  @Test
  void staysInOrderWhenTheClockIsSetBack() throws IOException {
    Status status = emptyStatus();
    LongStream.of(100, 200, 300, 150, 160).forEach(now -> timeline.record(now, () -> status));

    assertThat(timeline.points()).extracting(Timeline.Point::at).containsExactly(100L, 150L, 160L);
  }

  private static Status emptyStatus() throws IOException {
    return Json.read(
        "{\"counters\": {}, \"shadows\": " + Json.write(ShadowStatus.of("waiting")) + "}",
        Status.class);
  }
}
