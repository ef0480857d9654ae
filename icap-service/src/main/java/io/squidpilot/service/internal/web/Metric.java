package io.squidpilot.service.internal.web;

import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricMetadata;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.squidpilot.service.admin.Status;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A family of samples, and how to take them from a {@link Status}.
 *
 * @param name as scraped; that of a counter ends in {@code _total}
 */
record Metric(
    String name, List<String> labels, String help, Function<Status, Stream<Sample>> samples) {
  private static final String COUNTER_SUFFIX = "_total";

  /** A value, with one for each of the metric's labels. */
  record Sample(double value, List<String> labels) {
    static Sample of(double value, String... labels) {
      return new Sample(value, List.of(labels));
    }
  }

  static Metric of(String name, String help, ToDoubleFunction<Status> value) {
    return of(name, List.of(), help, status -> Stream.of(Sample.of(value.applyAsDouble(status))));
  }

  static Metric of(
      String name, List<String> labels, String help, Function<Status, Stream<Sample>> samples) {
    return new Metric("squidpilot_" + name, labels, help, samples);
  }

  /** A metric of a part of the status that may be missing, and then has no sample. */
  static <T> Metric ofPart(
      String name, String help, Function<Status, @Nullable T> part, ToDoubleFunction<T> value) {
    return of(
        name,
        List.of(),
        help,
        status ->
            Stream.ofNullable(part.apply(status))
                .map(present -> Sample.of(value.applyAsDouble(present))));
  }

  private boolean isCounter() {
    return name.endsWith(COUNTER_SUFFIX);
  }

  MetricSnapshot snapshot(Status status) {
    if (isCounter()) {
      return new CounterSnapshot(
          new MetricMetadata(name.substring(0, name.length() - COUNTER_SUFFIX.length()), help),
          samples
              .apply(status)
              .map(
                  s ->
                      CounterDataPointSnapshot.builder()
                          .value(s.value())
                          .labels(labelsOf(s))
                          .build())
              .toList());
    }
    return new GaugeSnapshot(
        new MetricMetadata(name, help),
        samples
            .apply(status)
            .map(s -> GaugeDataPointSnapshot.builder().value(s.value()).labels(labelsOf(s)).build())
            .toList());
  }

  private Labels labelsOf(Sample sample) {
    return Labels.of(labels, sample.labels());
  }
}
