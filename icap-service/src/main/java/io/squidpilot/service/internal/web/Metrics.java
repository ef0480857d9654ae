package io.squidpilot.service.internal.web;

import io.netty.handler.codec.http.HttpResponseStatus;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.service.admin.LearningStatus;
import io.squidpilot.service.admin.PrefetchStatus;
import io.squidpilot.service.admin.ShadowStatus.Shadow;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.web.Metric.Sample;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every metric. Label values come from the configuration or from Squid's, never from traffic. */
final class Metrics {
  static final List<Metric> ALL =
      Stream.of(service(), counters(), disk(), catalog(), shadows(), learning(), prefetch())
          .flatMap(group -> group)
          .toList();

  private Metrics() {}

  /** The metrics in Prometheus's text format. */
  static Reply of(Status status) {
    PrometheusTextFormatWriter writer = PrometheusTextFormatWriter.create();
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try {
      writer.write(
          text, new MetricSnapshots(ALL.stream().map(metric -> metric.snapshot(status)).toList()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Reply(HttpResponseStatus.OK, writer.getContentType(), text.toByteArray());
  }

  private static Stream<Metric> service() {
    return Stream.of(
        Metric.of(
            "service_info",
            List.of("version", "policy", "mode", "squid_version"),
            "Always 1.",
            s -> Stream.of(Sample.of(1, s.version(), s.policy(), s.mode(), s.squid().version()))),
        Metric.of(
            "uptime_seconds",
            "The time since the service started.",
            s -> (double) s.uptimeSeconds()),
        Metric.of(
            "problem",
            List.of("problem"),
            "1 while a problem lasts. The status command gives its remedy.",
            s ->
                Arrays.stream(Problem.values())
                    .map(Choices::nameOf)
                    .map(name -> Sample.of(s.problems().containsKey(name) ? 1 : 0, name))),
        Metric.of(
            "squid_up", "1 if Squid's cache manager answers.", s -> s.squid().reachable() ? 1 : 0),
        Metric.of(
            "feed_connections",
            "Open connections of Squid's access log.",
            s -> s.squid().feedConnections()),
        Metric.of("icap_connections", "Open ICAP connections.", s -> s.squid().icapConnections()),
        Metric.of("origins_down", "Origins that are down, up to 100.", s -> s.outages().size()));
  }

  private static Stream<Metric> counters() {
    return Arrays.stream(Counter.values())
        .map(
            counter ->
                Metric.of(
                    Choices.nameOf(counter) + "_total",
                    counter.description(),
                    s -> (double) s.count(counter)));
  }

  private static Stream<Metric> disk() {
    return Stream.of(
        ofDirectories("capacity", "The size of a cache_dir.", Status.Disk::capacityBytes),
        ofDirectories("used", "What Squid holds in it.", Status.Disk::usedBytes),
        ofDirectories(
            "target", "The use above which objects are evicted.", Status.Disk::targetBytes),
        ofDirectories(
            "drift",
            "What Squid holds beyond the catalog; negative if the catalog has too much.",
            Status.Disk::driftBytes),
        ofDirectories(
            "announced", "The room made for downloads under way.", Status.Disk::announcedBytes));
  }

  private static Metric ofDirectories(String name, String help, ToLongFunction<Status.Disk> bytes) {
    return Metric.of(
        "disk_" + name + "_bytes",
        List.of("worker", "path"),
        help,
        s ->
            s.directories().stream()
                .map(
                    dir ->
                        Sample.of(
                            (double) bytes.applyAsLong(dir.disk()),
                            Integer.toString(dir.worker()),
                            dir.path())));
  }

  private static Stream<Metric> catalog() {
    return Stream.of(
        Metric.of("catalog_objects", "Objects known to be on disk.", s -> s.catalog().objects()),
        Metric.of("catalog_bytes", "What they take.", s -> (double) s.catalog().bytes()),
        Metric.of(
            "history_objects",
            "Objects that are remembered and not stored.",
            s -> s.catalog().history()),
        Metric.of(
            "pinned_objects", "Stored objects that are pinned.", s -> s.catalog().pinnedObjects()),
        Metric.of("pinned_bytes", "What they take.", s -> (double) s.catalog().pinnedBytes()),
        Metric.of(
            "unreachable_bytes",
            "Bytes that no PURGE reaches, which are left to Squid.",
            s -> (double) s.catalog().unreachableBytes()),
        Metric.of(
            "spared_bytes",
            "Bytes kept because their origin is down, or a client is reading them in ranges.",
            s -> (double) s.catalog().sparedBytes()));
  }

  private static Stream<Metric> shadows() {
    return Stream.of(
        Metric.of(
            "shadow_sample_ratio",
            "The share of objects that the shadow caches follow.",
            s -> s.shadows().samplePercent() / 100),
        ofShadows("hit_ratio", "A shadow's hit ratio since it started.", s -> s.hitPercent() / 100),
        ofShadows("hit_error_ratio", "Its sampling error.", s -> s.hitErrorPoints() / 100),
        ofShadows(
            "byte_hit_ratio",
            "A shadow's byte hit ratio since it started.",
            s -> s.byteHitPercent() / 100),
        ofShadows("byte_hit_error_ratio", "Its sampling error.", s -> s.byteHitErrorPoints() / 100),
        ofShadows(
            "extra_hits",
            "A shadow's hits beyond Squid's; negative if it had fewer.",
            s -> (double) s.extraHits()),
        ofShadows("extra_hit_bytes", "The same in bytes.", s -> (double) s.extraHitBytes()));
  }

  private static Metric ofShadows(String name, String help, ToDoubleFunction<Shadow> value) {
    BiFunction<String, Shadow, Sample> sample =
        (role, shadow) ->
            Sample.of(
                value.applyAsDouble(shadow),
                role,
                shadow.policy(),
                Double.toString(shadow.diskFactor()));
    return Metric.of(
        "shadow_" + name,
        List.of("role", "policy", "disk_factor"),
        help,
        s ->
            Stream.concat(
                s.shadows().baselines().stream().map(shadow -> sample.apply("baseline", shadow)),
                s.shadows().sizes().stream().map(shadow -> sample.apply("configured", shadow))));
  }

  private static Stream<Metric> learning() {
    Function<Status, LearningStatus.@Nullable Table> table = s -> s.learning().table();
    Function<Status, LearningStatus.@Nullable Model> model = s -> s.learning().model();
    Function<Status, LearningStatus.@Nullable Learner> learner = s -> s.learning().learner();
    return Stream.of(
        Metric.ofPart(
            "table_in_use",
            "1 if the loaded table has not expired and the policy heeds it.",
            table,
            t -> t.inUse() ? 1 : 0),
        Metric.ofPart(
            "table_remaining_seconds",
            "The time until the table expires.",
            table,
            t -> (double) t.remainingSeconds()),
        Metric.ofPart(
            "table_expected_requests",
            "The requests that the table announces for single URLs.",
            table,
            t -> (double) t.expectedRequests()),
        Metric.ofPart(
            "table_requests_total",
            "The requests that came for those URLs.",
            table,
            t -> (double) t.urlRequests()),
        Metric.ofPart(
            "model_in_use",
            "1 if the policy works with the loaded model.",
            model,
            m -> m.inUse() ? 1 : 0),
        Metric.ofPart(
            "learner_age_seconds",
            "The time since the policy's forecast or classifier was refreshed.",
            learner,
            l -> (double) l.ageSeconds()));
  }

  private static Stream<Metric> prefetch() {
    Function<Status, @Nullable PrefetchStatus> on =
        s -> s.prefetch().enabled() ? s.prefetch() : null;
    return Stream.of(
        Metric.of(
            "prefetch_state",
            List.of("state"),
            "1, with the state: off, active, observing, waiting, busy or paused.",
            s -> Stream.of(Sample.of(1, s.prefetch().state()))),
        Metric.ofPart(
            "prefetch_threshold_ratio",
            "The probability that a prefetch needs now.",
            on,
            PrefetchStatus::threshold),
        Metric.ofPart(
            "prefetch_link_utilisation_ratio",
            "The link's load, as the threshold takes it.",
            on,
            p -> p.linkUtilisationPercent() / 100),
        Metric.ofPart(
            "prefetch_proxy_load_ratio",
            "Squid's load, likewise.",
            on,
            p -> p.proxyLoadPercent() / 100),
        Metric.of(
            "fetches_queued",
            "Prefetches and fetches of the warm command that wait for their turn.",
            s -> s.prefetch().queued()),
        Metric.of("fetches_under_way", "Those that are running.", s -> s.prefetch().underWay()));
  }
}
