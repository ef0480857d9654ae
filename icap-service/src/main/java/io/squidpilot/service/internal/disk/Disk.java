package io.squidpilot.service.internal.disk;

import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.squid.CacheDir;

/** One cache_dir: what Squid last said of it, and what has happened since. */
public final class Disk {
  /** How far the target lies under Squid's low mark, in points of capacity. */
  private static final double MARGIN_PERCENT = 0.5;

  /** In a small cache one write would reach past that margin, so it widens up to this. */
  private static final double MAX_MARGIN_PERCENT = 3;

  private static final int WRITES_AVERAGED = 64;

  /** A catalog that falls short by less than this share of capacity has merely misjudged sizes. */
  private static final double NOISE = 0.02;

  private final LiveConfig config;
  private final Catalog catalog;
  private final int number;
  private CacheDir report;
  private long sinceReport;
  private long releasedSinceAsked;
  private long announced;
  private double usualWrite;
  private boolean steerable;

  Disk(LiveConfig config, Catalog catalog, CacheDir report) {
    this.config = config;
    this.catalog = catalog;
    this.number = numberOf(report);
    this.report = report;
  }

  public static int numberOf(int worker, int dir) {
    return worker * Catalog.DIRS_PER_WORKER + dir;
  }

  /** All workers share a rock store, which counts as the first one's. */
  static int numberOf(CacheDir report) {
    return numberOf(report.isRock() ? 0 : report.worker(), report.index());
  }

  public int worker() {
    return number / Catalog.DIRS_PER_WORKER;
  }

  public boolean isRock() {
    return report.isRock();
  }

  /** Whether we may evict here. */
  public boolean isSteerable() {
    return steerable;
  }

  /** The catalog's name for this disk. */
  public int number() {
    return number;
  }

  public CacheDir report() {
    return report;
  }

  /** Squid's figure, brought up to date from the store log. */
  public long used() {
    return Math.max(0, report.used() + sinceReport);
  }

  /**
   * The use above which objects are evicted. It leaves room under Squid's low mark for two usual
   * writes.
   */
  public long target() {
    return Math.max(
        underLowMark(MAX_MARGIN_PERCENT),
        Math.min(fullTarget(), underLowMark(0) - (long) (2 * usualWrite)));
  }

  /** The target while writes are small. */
  public long fullTarget() {
    return underLowMark(MARGIN_PERCENT);
  }

  private long underLowMark(double points) {
    // A rock store has no marks, and evicts when it is full.
    int mark = isRock() ? 100 : config.get(Settings.SWAP_LOW);
    return (long) (report.capacity() * Math.max(mark / 2.0, mark - points) / 100);
  }

  public long catalogued() {
    return catalog.bytesOnDisk(number);
  }

  /** The bytes that Squid holds beyond the catalog; negative if the catalog has too much. */
  public long drift() {
    return steerable ? used() - catalogued() : 0;
  }

  public boolean isAtLowMark() {
    return !isRock() && used() >= report.capacity() / 100 * config.get(Settings.SWAP_LOW);
  }

  /**
   * The bytes to purge now; negative if there is room. Space held by objects that we cannot purge
   * is left out, for Squid to reclaim: valuable objects must not pay for it.
   */
  public long excess() {

    if (!steerable) {
      return catalogued() - target();
    }
    long notOurs = drift() + catalog.bytesIn(State.UNREACHABLE, number);
    long unpaid = Math.max(0, notOurs - (long) (NOISE * report.capacity()));
    return used() - unpaid + announced - catalog.bytesIn(State.PURGING, number) - target();
  }

  public void onStored(long bytes) {
    usualWrite += (bytes - usualWrite) / WRITES_AVERAGED;
    sinceReport += bytes;
  }

  public void onReleased(long bytes) {
    sinceReport -= bytes;
    releasedSinceAsked += bytes;
  }

  void announce(long bytes) {
    announced += bytes;
  }

  public long announced() {
    return announced;
  }

  void onAsked() {
    releasedSinceAsked = 0;
  }

  /** Of what happened while the report was on its way, assumes whatever makes us purge less. */
  void onReport(CacheDir fresh, boolean mayEvict) {
    steerable = mayEvict;
    report = fresh;
    sinceReport = -releasedSinceAsked;
  }
}
