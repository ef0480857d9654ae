package io.squidpilot.engine.tune;

import io.squidpilot.engine.tune.Resource.Event;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The URLs that have cost the most bytes lately, in bounded memory. It is never saved, since its
 * URLs are whole. Not thread-safe.
 */
public final class ResourceTable {
  /** The bound that the service uses. */
  public static final long DEFAULT_BYTES = 16 << 20;

  private static final int MAX_URL_LENGTH = 4096;
  private static final int MAX_HEADER_LENGTH = 512;
  private static final double HALF_LIFE_MILLIS = 24 * 3600 * 1000;

  /** Beyond this many new small URLs a second, the table would forget each before it came back. */
  private static final int MAX_SMALL_PER_SECOND = 2000;

  private static final int SMALL_BYTES = 64 << 10;

  private final Map<String, Resource> resources = new HashMap<>();
  private final long maxBytes;
  private long weight;
  private long requests;
  private long originBytes;
  private long largestHit;
  private long second;
  private int smallInSecond;

  /** The table at one moment, for another thread to study. */
  public record Snapshot(
      List<Resource> resources, long requests, long originBytes, long largestHit) {}

  public ResourceTable(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** Returns whether the origin has sent this very URL before, as far as is remembered. */
  public boolean add(Sighting sighting) {
    requests++;
    Resource resource = resources.get(sighting.url());
    boolean known = resource != null;
    if (sighting.isFromCache()) {
      largestHit = Math.max(largestHit, sighting.reply().length());
    } else {
      originBytes += sighting.sent();
    }
    if (!fits(sighting) || (resource == null && (sighting.isFromCache() || isInFlood(sighting)))) {
      return known;
    }
    if (resource == null) {
      resource = new Resource(sighting.url(), sighting.reply());
      resources.put(sighting.url(), resource);
    } else {
      weight -= resource.weight();
    }
    resource.record(sighting);
    weight += resource.weight();
    if (weight > maxBytes) {
      dropCheaperHalf(sighting.endMillis());
    }
    return known;
  }

  /** Counts a hit that needs no sighting, unless its URL is remembered. Returns whether it did. */
  public boolean addUnknownHit(String url, long length) {
    if (resources.containsKey(url)) {
      return false;
    }
    requests++;
    largestHit = Math.max(largestHit, length);
    return true;
  }

  /** Whether a download of this URL was broken off. */
  public boolean wasAborted(String url) {
    Resource resource = resources.get(url);
    return resource != null && resource.count(Event.ABORT) > 0;
  }

  public Snapshot snapshot() {
    return new Snapshot(
        resources.values().stream().map(Resource::clone).toList(),
        requests,
        originBytes,
        largestHit);
  }

  long weight() {
    return weight;
  }

  private boolean isInFlood(Sighting sighting) {
    if (sighting.endMillis() / 1000 != second) {
      second = sighting.endMillis() / 1000;
      smallInSecond = 0;
    }
    return sighting.sent() < SMALL_BYTES && ++smallInSecond > MAX_SMALL_PER_SECOND;
  }

  private static boolean fits(Sighting sighting) {
    Sighting.Reply reply = sighting.reply();
    return sighting.url().length() <= MAX_URL_LENGTH
        && reply.etag().length() + reply.vary().length() + reply.encoding().length()
            <= MAX_HEADER_LENGTH;
  }

  private void dropCheaperHalf(long now) {
    double[] worths = resources.values().stream().mapToDouble(each -> worth(each, now)).toArray();
    double[] sorted = worths.clone();
    Arrays.sort(sorted);
    double median = sorted[sorted.length / 2];
    int ties = sorted.length / 2 + 1 - (int) Arrays.stream(sorted).filter(w -> w < median).count();
    int index = 0;
    for (var each = resources.values().iterator(); each.hasNext(); index++) {
      Resource resource = each.next();
      if (worths[index] < median || (worths[index] == median && ties-- > 0)) {
        weight -= resource.weight();
        each.remove();
      }
    }
  }

  /** The logarithm of its bytes, which halve with each day of silence. */
  private static double worth(Resource resource, long now) {
    return Math.log1p((double) resource.bytes(Event.FETCH))
        - Math.log(2) * (double) (now - resource.lastMillis) / HALF_LIFE_MILLIS;
  }
}
