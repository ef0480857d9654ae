package io.squidpilot.service.config;

import io.squidpilot.engine.prefetch.Blend;
import io.squidpilot.engine.prefetch.LinkModel;
import io.squidpilot.engine.prefetch.PrefetchLedger;
import io.squidpilot.engine.prefetch.Threshold;
import io.squidpilot.engine.text.Choices;
import java.time.Duration;
import java.util.List;

/** The keys of the section {@code prefetch}. */
public final class PrefetchSettings {
  public static final Setting<Boolean> ENABLED =
      new Setting<>(
          "prefetch.enabled",
          "false",
          true,
          "Fetch what clients are about to ask for.",
          Values::flag);

  public static final Setting<Double> LINK_MBIT =
      new Setting<>(
          "prefetch.link_mbit",
          "100",
          true,
          "The capacity of the link to the origins, in megabits a second.",
          Values.number(0.01, 1_000_000));

  public static final Setting<Double> EAGERNESS =
      new Setting<>(
          "prefetch.eagerness",
          Double.toString(Threshold.DEFAULT_EAGERNESS),
          true,
          "How much bandwidth to risk to save waiting. On an idle link, 0.1 fetches what is 91 %"
              + " likely, 0.4 what is 71 % and 1 what is 50 %.",
          Values.number(0, 100));

  public static final Setting<Double> MAX_WASTE =
      new Setting<>(
          "prefetch.max_waste",
          Double.toString(PrefetchLedger.DEFAULT_WASTE_PERCENT),
          false,
          "What unused prefetches may add to the bytes of clients' own misses, in per cent.",
          Values.number(0, 100));

  public static final Setting<Blend> BLEND =
      new Setting<>(
          "prefetch.blend",
          '"' + Choices.nameOf(LinkModel.DEFAULT_BLEND) + '"',
          false,
          "How a client's own habits count: `printed`, `personal`, or `group`, which counts nothing"
              + " by client.",
          value -> Choices.parse("blend", Values.text(value), Blend.class));

  public static final Setting<Duration> PATIENCE =
      new Setting<>(
          "prefetch.patience",
          "\"" + PrefetchLedger.DEFAULT_PATIENCE.toMinutes() + "m\"",
          false,
          "A prefetched object that nobody has asked for by then is the next to be evicted.",
          Values::duration);

  public static final Setting<Long> MAX_OBJECT_SIZE =
      new Setting<>(
          "prefetch.max_object_size",
          "\"1MiB\"",
          true,
          "Nothing larger is prefetched. `warm` has no such limit.",
          Values::bytes);

  public static final Setting<Integer> CONCURRENCY =
      new Setting<>(
          "prefetch.concurrency",
          "4",
          true,
          "The most fetches at a time, those of `warm` included.",
          Values.whole(1, 64));

  public static final Setting<Double> LINK_SHARE =
      new Setting<>(
          "prefetch.link_share",
          "10",
          true,
          "The most that prefetching and `warm` take of `link_mbit` on average, in per cent.",
          Values.number(0.1, 100));

  public static final Setting<Double> HOST_RATE =
      new Setting<>(
          "prefetch.host_rate",
          "10",
          true,
          "The most fetches a second from one host, those of `warm` included.",
          Values.number(0.1, 1000));

  static final List<Setting<?>> ALL =
      List.of(
          ENABLED,
          LINK_MBIT,
          EAGERNESS,
          MAX_WASTE,
          BLEND,
          PATIENCE,
          MAX_OBJECT_SIZE,
          CONCURRENCY,
          LINK_SHARE,
          HOST_RATE);

  private PrefetchSettings() {}
}
