package io.squidpilot.service.internal.tune;

import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.tune.Change;
import io.squidpilot.engine.tune.Sighting;
import io.squidpilot.engine.tune.Sighting.Result;
import io.squidpilot.service.admin.Tuning;
import java.util.Arrays;

/** What one applied change has saved and cost. */
final class Account {
  /** A smaller loss may be the first download of what is about to pay. */
  private static final long TOLERATED_LOSS = 1 << 20;

  /** Of a rule's hits, this one is the first to be fetched again to test it. */
  private static final int FIRST_SAMPLE = 20;

  private static final int SAMPLE_EVERY = 100;

  /** One refusal may be of a link that expired just after its check. */
  private static final int REFUSALS_IN_A_ROW = 2;

  /**
   * An account as it is stored.
   *
   * @param withdrawal why the rule was withdrawn, or ""
   */
  record Saved(
      Tuning.Applied applied, long requests, long savedBytes, long costBytes, String withdrawal) {}

  /**
   * What is known of a request beside its sighting.
   *
   * @param firstTime whether its URL is new, so that without sharing it would have missed
   */
  record Circumstances(boolean firstTime, boolean wasAborted, boolean collapsed) {}

  final Tuning.Applied applied;
  String withdrawal;
  private long requests;
  private long savedBytes;
  private long costBytes;
  private int refusals;

  /** For each power of two of the length, so that the few large files are tested too. */
  private final int[] hitsSinceSample = new int[Long.SIZE + 1];

  Account(Saved saved) {
    applied = saved.applied;
    requests = saved.requests;
    savedBytes = saved.savedBytes;
    costBytes = saved.costBytes;
    withdrawal = saved.withdrawal;
    Arrays.fill(hitsSinceSample, SAMPLE_EVERY - FIRST_SAMPLE);
  }

  Saved saved() {
    return new Saved(applied, requests, savedBytes, costBytes, withdrawal);
  }

  boolean isWithdrawn() {
    return !withdrawal.isEmpty();
  }

  /** Notes that the origin refused a link that it had just accepted. */
  boolean refusesAgain() {
    return ++refusals >= REFUSALS_IN_A_ROW;
  }

  void onDownload() {
    refusals = 0;
  }

  /** Counts a request that the change covers. Returns whether the change made a difference. */
  boolean credit(Sighting seen, Circumstances known) {
    Change change = applied.change();
    boolean hit = seen.isFromCache();
    long length = seen.reply().length();
    return switch (change.kind()) {
      case QUERY, MIRROR -> hit && known.firstTime && save(seen.sent());
      case TOO_LARGE -> hit && length > change.priorLimit() && save(seen.sent());
      case RANGE -> seen.partial() && (hit ? save(seen.sent()) : spend(length - seen.sent()));
      case ABORTED ->
          seen.result() == Result.ABORTED
              ? length - seen.sent() <= change.bytes() && spend(length - seen.sent())
              : hit && known.wasAborted && save(seen.sent());
      case SIMULTANEOUS -> known.collapsed && save(seen.sent());
      case RELOAD -> hit && seen.reload() && save(seen.sent());
      case UNCHANGING ->
          seen.result() == Result.HIT && save(seen.reply().revalidatable() ? 0 : seen.sent());
      case STALE -> seen.result() == Result.RESENT && save(0);
      default -> false;
    };
  }

  void chargeCheck(long bytes) {
    costBytes += bytes;
  }

  /** Notes a hit on a shared entry, and returns whether a test is due. */
  boolean earnsSample(long length) {
    return ++hitsSinceSample[Long.numberOfLeadingZeros(length)] >= SAMPLE_EVERY;
  }

  void onSample(long length) {
    hitsSinceSample[Long.numberOfLeadingZeros(length)] = 0;
  }

  Tuning.Effect effect() {
    String undo = "Run 'squidpilot tune --undo " + applied.id() + "'.";
    String advice = "";
    if (isWithdrawn()) {
      advice = withdrawal + " It is off, and its entries are purged. " + undo;
    } else if (costBytes > savedBytes + TOLERATED_LOSS) {
      advice =
          "It has cost " + Units.bytes(costBytes - savedBytes) + " more than it has saved. " + undo;
    }
    Change change = applied.change();
    return new Tuning.Effect(
        applied.id(),
        change.kind().label(),
        change.scope().words(),
        applied.since(),
        requests,
        savedBytes,
        costBytes,
        isWithdrawn(),
        advice);
  }

  private boolean save(long bytes) {
    requests++;
    savedBytes += bytes;
    return true;
  }

  private boolean spend(long bytes) {
    requests++;
    costBytes += Math.max(0, bytes);
    return true;
  }
}
