package io.squidpilot.engine.prefetch;

import io.squidpilot.engine.state.Columns;
import it.unimi.dsi.fastutil.HashCommon;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Learns which object follows which, for each client and for all together. Not thread-safe.
 *
 * <p>Objects are named by a 64-bit hash of their URL, so recycled ids cannot confuse the model and
 * it has nothing to forget. It holds no URL: a driver can fetch only what it can itself find by
 * that hash. Clients are named by whatever hash the driver supplies.
 */
public final class LinkModel {
  /** The number of rows in {@link #columns}, of 20 bytes each. */
  public static final int ROWS = 1 << 19;

  public static final Blend DEFAULT_BLEND = Blend.PRINTED;

  /** The target under which an owner's own visits are counted. */
  private static final long VISITS = 0;

  private static final long NOBODY = 0;
  private static final double MIN_VISITS = 2;
  private static final int MAX_STEPS = 4;
  private static final int MAX_PREDICTIONS = 64;
  private static final Comparator<Prediction> MOST_PROBABLE_FIRST =
      Comparator.comparingDouble(Prediction::probability).reversed();

  /** A page's counters are halved at so many visits, and after each long silence. */
  private static final int MAX_VISITS = 256;

  private static final double HALF_LIFE_REQUESTS = 1 << 20;
  private static final long VISIT_GAP_MILLIS = Duration.ofMinutes(10).toMillis();
  private static final int TRAILS = 1 << 14;

  /** An object that is expected to be requested soon. */
  public record Prediction(long urlHash, double probability) {}

  private final Blend blend;
  private final Columns columns = new Columns();
  private final LinkCounts counts = new LinkCounts(columns, ROWS);

  // Each recent client's latest request. Clients that collide only lose a link.
  private final long[] trailClients = new long[TRAILS];
  private final long[] trailPages = new long[TRAILS];
  private final long[] trailMillis = new long[TRAILS];

  public LinkModel(Blend blend) {
    this.blend = blend;
  }

  /** Everything to save, for ids below {@link #ROWS}. Loading it back needs no further call. */
  public Columns columns() {
    return columns;
  }

  /**
   * Learns from a client's request and returns what is expected next, most probable first. Never
   * pass a prefetch.
   *
   * @param referer the hash of the Referer, or 0
   * @param candidate whether the object may be prefetched: it is storable and has no query
   * @param atLeast the least probability to report, such as {@link Threshold#lowest}
   */
  public List<Prediction> observe(
      long client, long url, long referer, boolean candidate, long timeMillis, double atLeast) {
    counts.tick();
    long page = pageBefore(client, url, referer, timeMillis);
    if (candidate && page != 0 && page != url) {
      link(page, url);
      link(ownerOf(page, client), url);
    }
    // A visit says nothing about what follows it yet, so it is counted after the prediction.
    List<Prediction> predictions = predict(client, url, atLeast);
    visit(url);
    if (blend != Blend.GROUP) {
      visit(ownerOf(url, client));
    }
    return predictions;
  }

  /** What directly follows a page for a client who is new to it, most probable first. */
  public List<Prediction> predict(long page) {
    List<Prediction> predictions = new ArrayList<>();
    predictions.add(new Prediction(page, 1));
    extend(predictions, 0, NOBODY, Double.MIN_VALUE);
    return withoutFirst(predictions);
  }

  /**
   * Follows links a few steps deep, multiplying their probabilities. The very next object is often
   * asked for before a fetch could finish; the ones after it leave more time.
   */
  private List<Prediction> predict(long client, long page, double atLeast) {
    if (visits(page) < MIN_VISITS) {
      return List.of();
    }
    List<Prediction> predictions = new ArrayList<>();
    predictions.add(new Prediction(page, 1));
    int next = 0;
    for (int step = 0; step < MAX_STEPS; step++) {
      for (int end = predictions.size(); next < end; next++) {
        extend(predictions, next, ownerOf(predictions.get(next).urlHash, client), atLeast);
      }
    }
    return withoutFirst(predictions);
  }

  /** Adds what follows one of the predictions: p = β·p_u + (1 − β)·p_g. */
  private void extend(List<Prediction> predictions, int index, long personal, double atLeast) {
    long page = predictions.get(index).urlHash;
    double reach = predictions.get(index).probability;
    double groupVisits = visits(page);
    if (groupVisits < MIN_VISITS) {
      return;
    }
    double clientVisits = personal == NOBODY ? 0 : visits(personal);
    double beta = blend.beta(clientVisits, groupVisits);
    for (int slot = counts.first(page);
        slot != LinkCounts.NONE && predictions.size() <= MAX_PREDICTIONS;
        slot = counts.next(page, slot)) {
      long target = counts.target(slot);
      double probability = (1 - beta) * share(slot, groupVisits);
      if (target == VISITS || reach * (probability + beta) < atLeast) {
        continue;
      }
      probability += beta == 0 ? 0 : beta * share(counts.find(personal, target), clientVisits);
      if (reach * probability >= atLeast && !contains(predictions, target)) {
        predictions.add(new Prediction(target, reach * probability));
      }
    }
  }

  /** C_AB / C_A. One visit can send the same Referer twice, hence the cap. */
  private double share(int slot, double visits) {
    return Math.min(1, counts.count(slot) / visits);
  }

  /** The page that led to a request: its Referer if that is known, else the client's previous. */
  private long pageBefore(long client, long url, long referer, long timeMillis) {
    int trail = (int) HashCommon.mix(client) & (TRAILS - 1);
    boolean sameVisit =
        trailClients[trail] == client && timeMillis - trailMillis[trail] <= VISIT_GAP_MILLIS;
    long previous = sameVisit ? trailPages[trail] : 0;
    trailClients[trail] = client;
    trailPages[trail] = url;
    trailMillis[trail] = timeMillis;
    return referer != 0 && visits(referer) > 0 ? referer : previous;
  }

  private void link(long owner, long target) {
    if (visits(owner) > 0) {
      counts.increment(owner, target);
    }
  }

  private void visit(long owner) {
    int slot = counts.find(owner, VISITS);
    if (slot == LinkCounts.NONE) {
      counts.scale(owner, 0); // Links that outlived the count of their page mean nothing.
    } else if (counts.count(slot) >= MAX_VISITS) {
      counts.scale(owner, 0.5);
    } else if (counts.age(slot) > HALF_LIFE_REQUESTS) {
      counts.scale(owner, Math.pow(0.5, counts.age(slot) / HALF_LIFE_REQUESTS));
    }
    counts.increment(owner, VISITS);
  }

  private double visits(long owner) {
    return counts.count(counts.find(owner, VISITS));
  }

  private static long ownerOf(long page, long client) {
    return HashCommon.murmurHash3(page + HashCommon.murmurHash3(~client));
  }

  private static boolean contains(List<Prediction> predictions, long url) {
    for (int i = 0; i < predictions.size(); i++) {
      if (predictions.get(i).urlHash == url) {
        return true;
      }
    }
    return false;
  }

  private static List<Prediction> withoutFirst(List<Prediction> predictions) {
    predictions.remove(0);
    predictions.sort(MOST_PROBABLE_FIRST);
    return predictions;
  }
}
