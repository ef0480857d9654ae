package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.FloatColumn;
import io.squidpilot.engine.state.IdList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * Keeps the objects that promise to save the most for each byte they take, and refuses a newcomer
 * that promises less than what it would displace.
 *
 * <p>An object's value is its {@link Forecast} rate of requests, times the {@link Savings} of a
 * hit, over its size. The rate changes while the object waits, so it is valued anew at each request
 * and whenever its age has doubled, or less often while it is far from eviction. LHD (Beckmann,
 * Chen and Cidon, 2018) ranks by the same measure.
 */
public final class AdaptivePolicy implements Policy {
  // Spans of time are in requests for each held object, and so grow with the cache.
  private static final float FIRST_REVIEW = 0.05f;
  private static final float MIN_HORIZON = 0.05f;

  /** What a large object displaces is slow to come back, so it must pay its way for longer. */
  private static final float HORIZON_OF_WHOLE_CACHE = 6;

  /** A table does not say when its requests will come. They are taken to come within this span. */
  private static final float ANNOUNCED_HORIZON = 4;

  /** The service keeps the cache just short of capacity, so room above this share is not free. */
  private static final double FULL = 0.97;

  /** Objects of up to so many times the mean size are ordinary. After a shift they all enter. */
  private static final int ORDINARY_SIZES = 4;

  // Margins count halvings of the value. Few objects lose this many while their age doubles.
  private static final float FASTEST_FALL = 1.5f;
  private static final int SAFE_MARGIN = 3;
  private static final int MAX_SKIPPED = 3;

  private static final float MILLION = 1e6f;

  private final CacheView cache;
  private final Forecast forecast;
  private final Freshness freshness;
  private final Savings savings;
  private final ValueOrder ranking;
  private final FloatColumn announced;
  private final ShiftDetector shift = new ShiftDetector();

  private final Reviews reviews;
  private final IntConsumer reviewer = this::review;

  public AdaptivePolicy(CacheView cache, Goal goal) {
    this.cache = cache;
    this.forecast = new Forecast(cache);
    this.freshness = new Freshness(cache);
    this.savings = new Savings(cache, goal, freshness);
    this.ranking = new ValueOrder(cache);
    this.announced = cache.columns().floats("announced");
    this.reviews = new Reviews(cache);
  }

  @Override
  public boolean admits(Request request) {
    long free = Math.max(0, (long) (FULL * cache.capacity()) - cache.usedBytes());
    if (request.size <= free || (isOrdinary(request.size) && leftBehind() != IdList.NONE)) {
      return true;
    }
    float rate =
        forecast.rateAfter(request, horizon(0, request.size))
            + announcedRate(announced.get(request.id) - 1);
    float saving = savings.ofNewcomer(request);
    return value(rate, saving, request.size) * request.size
        > ranking.valueOfCheapest(request.size - free);
  }

  @Override
  public void onMiss(Request request) {
    shift.onMiss(request);
    savings.onFetch(request);
    observe(request);
    reviews.takeDue(reviewer);
  }

  @Override
  public void onInsert(Request request) {
    forecast.onInsert(request);
    freshness.onInsert(request.id);
    onRestore(request.id);
  }

  @Override
  public void onHit(Request request) {
    shift.onHit(request, cache.now());
    savings.onHit(request);
    observe(request);
    reviews.remove(request.id);
    // A hit seldom lowers a value, so one that was safe before can wait for its review.
    int margin = margin(request.id);
    if (margin < SAFE_MARGIN) {
      review(request.id);
    } else {
      scheduleReview(request.id, margin);
    }
    reviews.takeDue(reviewer);
  }

  @Override
  public int evict(long wanted) {
    int stale = leftBehind();
    int victim = stale != IdList.NONE ? stale : ranking.victim();
    onRemove(victim);
    return victim;
  }

  @Override
  public void onRemove(int id) {
    ranking.remove(id);
    reviews.remove(id);
  }

  @Override
  public void onRestore(int id) {
    ranking.add(id, value(id));
    scheduleReview(id, margin(id));
  }

  @Override
  public void onForget(int id) {
    savings.onForget(id);
  }

  @Override
  public boolean heedsTables() {
    return true;
  }

  @Override
  public void onAnnounce(int id, double expectedRequests) {
    announced.set(id, (float) expectedRequests);
    if (cache.holds(id)) {
      onRemove(id);
      onRestore(id);
    }
  }

  @Override
  public void onExpiry(int id, long atMillis, long lifetimeMillis) {
    freshness.onExpiry(id, atMillis, lifetimeMillis);
  }

  /** The saving expected from each MiB in a million requests, as of now. */
  @Override
  public double rank(int id) {
    return value(id);
  }

  @Override
  public List<Term> explain(int id) {
    List<Term> terms = new ArrayList<>();
    terms.add(new Term("times requested (old requests count less)", forecast.requestCount(id)));
    terms.add(new Term("requests since its last use", (double) forecast.age(id)));
    if (announced.get(id) > 0) {
      terms.add(new Term("requests still announced by the table", announced.get(id)));
    }
    terms.add(new Term("hits expected in a million requests", MILLION * rate(id)));
    double secondsLeft = freshness.secondsLeft(id);
    if (Double.isFinite(secondsLeft)) {
      String name = secondsLeft < 0 ? "seconds since it expired" : "seconds until it expires";
      terms.add(new Term(name, Math.abs(secondsLeft)));
    }
    terms.addAll(savings.explain(id, chanceOfFreshHit(id)));
    terms.add(new Term("MiB that it takes", cache.size(id) / Savings.MIB));
    terms.add(new Term("rank: hits expected, times their saving, per MiB", rank(id)));
    return terms;
  }

  private void observe(Request request) {
    forecast.onRequest(request, savings.relative((float) request.size));
    if (announced.get(request.id) > 0) {
      announced.set(request.id, Math.max(0, announced.get(request.id) - 1));
    }
  }

  private void review(int id) {
    ranking.remove(id);
    ranking.add(id, value(id));
    scheduleReview(id, margin(id));
  }

  private void scheduleReview(int id, int margin) {
    long age = Math.max(forecast.age(id), (long) (FIRST_REVIEW * cache.objectCount() / 2));
    reviews.add(id, age, Math.min(MAX_SKIPPED, (int) (margin / FASTEST_FALL)));
  }

  /** One of the longest unused objects if the traffic has shifted away from it, or none. */
  private int leftBehind() {
    int id = shift.hasShifted() ? reviews.longestUnused() : IdList.NONE;
    boolean left = id != IdList.NONE && shift.hasLeftBehind(cache.lastRequest(id));
    return left && announced.get(id) == 0 ? id : IdList.NONE;
  }

  /** How safe an object is. Not at all if it is large, and so dear to misjudge, or expires soon. */
  private int margin(int id) {
    long size = cache.size(id);
    float left = freshness.requestsLeft(id);
    boolean expiring = left > 0 && left < horizon(forecast.age(id), size) * (2 << MAX_SKIPPED);
    return isOrdinary(size) && !expiring ? ranking.margin(id) : 0;
  }

  private boolean isOrdinary(long size) {
    return (double) size * cache.objectCount() <= (double) ORDINARY_SIZES * cache.usedBytes();
  }

  private float value(int id) {
    return value(rate(id), savings.ofHeld(id, chanceOfFreshHit(id)), cache.size(id));
  }

  private static float value(float rate, float saving, long size) {
    return MILLION * rate * saving / (size / Savings.MIB);
  }

  private float rate(int id) {
    return forecast.rate(id, horizon(forecast.age(id), cache.size(id)))
        + announcedRate(announced.get(id));
  }

  /** The chance that the next request, if it comes within the horizon, finds the copy fresh. */
  private float chanceOfFreshHit(int id) {
    float left = freshness.requestsLeft(id);
    float horizon = horizon(forecast.age(id), cache.size(id));
    if (left >= horizon || left < 1) {
      return left < 1 ? 0 : 1;
    }
    return Base2.least(1, forecast.chance(id, left) / forecast.chance(id, horizon));
  }

  private float announcedRate(float requests) {
    return requests <= 0 ? 0 : requests / (ANNOUNCED_HORIZON * Math.max(1, cache.objectCount()));
  }

  /** How many requests ahead to look: at least until the next review. */
  private float horizon(long age, long size) {
    float share = (float) size / Math.max(size, cache.capacity());
    return 2 + age + cache.objectCount() * (MIN_HORIZON + HORIZON_OF_WHOLE_CACHE * share);
  }
}
