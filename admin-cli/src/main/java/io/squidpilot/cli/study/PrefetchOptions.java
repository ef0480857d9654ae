package io.squidpilot.cli.study;

import io.squidpilot.engine.prefetch.Blend;
import io.squidpilot.engine.prefetch.LinkModel;
import io.squidpilot.engine.prefetch.PrefetchLedger;
import io.squidpilot.engine.prefetch.Threshold;
import io.squidpilot.engine.simulation.Prefetching;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Units;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code simulate --prefetch}. Giving any of them turns it on. */
final class PrefetchOptions {
  private static final int MAX_FETCH_MILLIS = 3_600_000;

  @Option(names = "--prefetch", description = "Fetch ahead what each page predicts.")
  private boolean enabled;

  @Option(
      names = "--eagerness",
      paramLabel = "K",
      description =
          "How much bandwidth prefetching may risk to save waiting. Default: "
              + Threshold.DEFAULT_EAGERNESS
              + ".")
  private @Nullable String eagerness;

  @Option(
      names = "--max-waste",
      paramLabel = "PERCENT",
      description =
          "What unused prefetches may add to the missed bytes. Default: "
              + PrefetchLedger.DEFAULT_WASTE_PERCENT
              + ".")
  private @Nullable String waste;

  @Option(
      names = "--blend",
      paramLabel = "NAME",
      description = "How a client's own habits count: printed (default), personal or group.")
  private @Nullable String blend;

  @Option(
      names = "--link-utilisation",
      paramLabel = "PERCENT",
      description = "How busy the link to the origins is. Default: 0.")
  private @Nullable String link;

  @Option(
      names = "--proxy-load",
      paramLabel = "PERCENT",
      description = "How busy the proxy is. Default: 0.")
  private @Nullable String load;

  @Option(
      names = "--fetch-time",
      paramLabel = "TIME",
      description =
          "How long a fetch takes if the log does not say. Default: "
              + Prefetching.DEFAULT_FETCH_MILLIS
              + "ms.")
  private @Nullable String fetchTime;

  /** Null if prefetching is off. */
  @Nullable Prefetching prefetching() {
    if (!enabled
        && Stream.of(eagerness, waste, blend, link, load, fetchTime).allMatch(Objects::isNull)) {
      return null;
    }
    long fetchMillis =
        fetchTime == null
            ? Prefetching.DEFAULT_FETCH_MILLIS
            : Units.parseDuration(fetchTime).toMillis();
    if (fetchMillis > MAX_FETCH_MILLIS) {
      throw new BadInputException("--fetch-time takes up to 1h.");
    }
    return new Prefetching(
        new Threshold(
            number("--eagerness", eagerness, Threshold.DEFAULT_EAGERNESS),
            number("--link-utilisation", link, 0) / 100,
            number("--proxy-load", load, 0) / 100),
        blend == null ? LinkModel.DEFAULT_BLEND : Choices.parse("blend", blend, Blend.class),
        number("--max-waste", waste, PrefetchLedger.DEFAULT_WASTE_PERCENT),
        (int) fetchMillis);
  }

  private static double number(String option, @Nullable String text, double absent) {
    return text == null ? absent : Numbers.parse(option, text, 0, 100);
  }
}
