package io.squidpilot.engine.prefetch;

import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.time.Duration;
import java.util.function.LongConsumer;

/**
 * Follows each prefetch until it is used or written off, and holds new ones back while they do not
 * pay. Objects are named by any 64-bit hash. Not thread-safe.
 *
 * <p>There are three brakes. Waste may not exceed a share of the bytes that clients' own misses
 * cost. When precision falls, prefetching pauses, for longer each time. An origin that fails is
 * left alone, for longer each time.
 */
public final class PrefetchLedger {
  public static final double DEFAULT_WASTE_PERCENT = 1.5;

  /** A prefetch that is not used within this time is written off. */
  public static final Duration DEFAULT_PATIENCE = Duration.ofMinutes(10);

  private static final int MAX_OPEN = 4096;

  /** Lets a new cache prefetch before it has missed much. */
  private static final long STARTING_CREDIT = 1 << 20;

  /** Bounds what a long good spell can save up for a bad one. */
  private static final long MAX_CREDIT = 1L << 30;

  private static final int JUDGED_PREFETCHES = 50;
  private static final double MIN_PRECISION = 0.3;
  private static final long FIRST_PAUSE_MILLIS = 60_000;
  private static final long LONGEST_PAUSE_MILLIS = 64 * FIRST_PAUSE_MILLIS;
  private static final int MAX_FAILING_SITES = 1024;

  private record Open(long bytes, long startMillis) {}

  /** A pause that doubles each time it is imposed. */
  private static final class Pause {
    long lengthMillis;
    long endMillis = Long.MIN_VALUE;

    void impose(long nowMillis) {
      if (nowMillis >= endMillis) {
        lengthMillis =
            Math.max(FIRST_PAUSE_MILLIS, Math.min(2 * lengthMillis, LONGEST_PAUSE_MILLIS));
        endMillis = nowMillis + lengthMillis;
      }
    }
  }

  private final double wasteShare;
  private final long patienceMillis;
  private final Long2ObjectLinkedOpenHashMap<Open> open = new Long2ObjectLinkedOpenHashMap<>();
  private final Int2ObjectLinkedOpenHashMap<Pause> failingSites =
      new Int2ObjectLinkedOpenHashMap<>();
  private Pause pause = new Pause();
  private double credit = STARTING_CREDIT;
  private int judged;
  private int judgedUseful;

  /** Allows unused prefetches to add this share to the bytes of the misses. */
  public PrefetchLedger(double wastePercent, Duration patience) {
    this.patienceMillis = patience.toMillis();
    this.wasteShare = wastePercent / 100;
  }

  /**
   * Whether a cache can spare the room. A prefetch wins one hit at most, so it may not displace
   * much: a hundredth of the cache by itself, and a tenth with the others that are open.
   */
  public static boolean fits(long bytes, long openBytes, long capacity) {
    return bytes <= capacity / 100 && openBytes + bytes <= capacity / 10;
  }

  /** A client's own miss took so many bytes from an origin. */
  public void missed(long bytes) {
    credit = Math.min(MAX_CREDIT, credit + wasteShare * bytes);
  }

  /** Whether a prefetch may start now. */
  public boolean allows(long url, int site, long bytes, long nowMillis) {
    Pause failing = failingSites.get(site);
    return bytes <= credit
        && open.size() < MAX_OPEN
        && !isOpen(url)
        && !isPaused(nowMillis)
        && (failing == null || nowMillis >= failing.endMillis);
  }

  /** A prefetch that {@link #allows} agreed to has started. It counts as waste until it is used. */
  public void started(long url, long bytes, long nowMillis) {
    open.put(url, new Open(bytes, nowMillis));
    credit -= bytes;
  }

  /** Whether an object was prefetched and is neither used nor written off. */
  public boolean isOpen(long url) {
    return open.containsKey(url);
  }

  /** A client was served a prefetched copy. Does nothing unless the prefetch is open. */
  public void used(long url, long nowMillis) {
    Open prefetch = open.remove(url);
    if (prefetch != null) {
      credit += prefetch.bytes;

      judge(true, nowMillis);
    }
  }

  /** A prefetch came too late, failed or was evicted. Does nothing unless it is open. */
  public void wasted(long url, long nowMillis) {
    if (open.remove(url) != null) {
      judge(false, nowMillis);
    }
  }

  /** Writes off what has waited too long, and names it so that it leaves the cache early. */
  public void expire(long nowMillis, LongConsumer unused) {
    while (!open.isEmpty()
        && nowMillis - open.get(open.firstLongKey()).startMillis > patienceMillis) {
      long url = open.firstLongKey();
      wasted(url, nowMillis);
      unused.accept(url);
    }
  }

  public void originFailed(int site, long nowMillis) {
    failingSites.computeIfAbsent(site, unused -> new Pause()).impose(nowMillis);
    if (failingSites.size() > MAX_FAILING_SITES) {
      failingSites.removeFirst();
    }
  }

  public void originAnswered(int site) {
    failingSites.remove(site);
  }

  /** Whether prefetching has backed off for its low precision. */
  public boolean isPaused(long nowMillis) {
    return nowMillis < pause.endMillis;
  }

  private void judge(boolean useful, long nowMillis) {
    judgedUseful += useful ? 1 : 0;
    if (++judged == JUDGED_PREFETCHES) {
      if (judgedUseful < MIN_PRECISION * judged) {
        pause.impose(nowMillis);
      } else {
        pause = new Pause();
      }
      judged = 0;
      judgedUseful = 0;
    }
  }
}
