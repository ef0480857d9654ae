package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.LongColumn;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Evicts the object whose K-th latest request is oldest. Requests are remembered past eviction. */
final class LruKPolicy extends KeyedPolicy {
  private static final Parameter<Long> K =
      Parameter.whole("k", "2", 2, 8, "which request counts, from the latest");
  private static final Parameter<Period> RP =
      new Parameter<>(
          "rp",
          "0",
          "forget an evicted object idle for more than so many requests, or a time such as 1d; 0"
              + " for no limit",
          Period::parse,
          Period::toString);

  static final PolicyType TYPE =
      PolicyType.online("lru-k", "Oldest K-th latest request first.", LruKPolicy::new, K, RP);

  /** A number of requests or of milliseconds. */
  private record Period(long length, boolean timed) {
    static Period parse(String text) {
      if (text.matches("\\d{1,18}")) {
        return new Period(Long.parseLong(text), false);
      }
      try {
        long millis = Units.parseDuration(text).toMillis();
        return new Period(millis, millis > 0);
      } catch (BadInputException e) {
        throw new BadInputException(
            Printable.quote(text)
                + " is not a period. Write a number of requests such as 100000, or a time such as"
                + " 12h or 1d, up to 3650d.",
            e);
      }
    }

    @Override
    public String toString() {
      return length + (timed ? "ms" : "");
    }
  }

  private final long retainingPeriod;

  /** The time of each object's latest request. Null unless the period is a time. */
  private final @Nullable LongColumn requestTimes;

  /** The clock at the second latest request, the third latest, and so on; 0 if there was none. */
  private final LongColumn[] earlier;

  private LruKPolicy(CacheView cache, PolicySpec spec) {
    super(cache);
    Period period = spec.get(RP);
    this.retainingPeriod = period.length == 0 ? Long.MAX_VALUE : period.length;
    this.requestTimes = period.timed ? cache.columns().longs("request_millis") : null;
    this.earlier = new LongColumn[Math.toIntExact(spec.get(K) - 1)];
    Arrays.setAll(earlier, i -> cache.columns().longs("latest_request_" + (i + 2)));
  }

  @Override
  double key(int id) {
    return (double) earlier[earlier.length - 1].get(id);
  }

  @Override
  public void onMiss(Request request) {
    long idle =
        requestTimes == null
            ? cache.now() - request.previous
            : request.timeMillis - requestTimes.get(request.id);
    remember(request);
    if (idle > retainingPeriod) {
      for (LongColumn column : earlier) {
        column.set(request.id, 0);
      }
    }
  }

  @Override
  public void onHit(Request request) {
    remember(request);
    super.onHit(request);
  }

  @Override
  public List<Term> explain(int id) {
    return List.of(new Term("requests since its K-th latest use", cache.now() - rank(id)));
  }

  private void remember(Request request) {
    for (int i = earlier.length - 1; i > 0; i--) {
      earlier[i].set(request.id, earlier[i - 1].get(request.id));
    }
    earlier[0].set(request.id, request.previous);
    if (requestTimes != null) {
      requestTimes.set(request.id, request.timeMillis);
    }
  }
}
