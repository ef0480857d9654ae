package io.squidpilot.engine.cache;

import java.util.List;
import java.util.Optional;

/**
 * Decides what a cache keeps. {@link Cache} does the bookkeeping and makes these calls, from one
 * thread.
 *
 * <p>A miss in the simulator is {@link #admits}, {@link #onMiss}, {@link #evict} until the newcomer
 * fits, and {@link #onInsert}. Squid is less orderly: other requests come in between, {@code
 * admits} may be skipped or overruled, an object may be inserted without a miss or a new size, and
 * eviction follows insertion, so the cache can be over capacity.
 *
 * <p>A policy keeps its state in {@link CacheView#columns}. There it outlives an eviction, is
 * bounded by the driver's history, and is saved.
 */
public interface Policy {
  /** Whether to store an object. Asked before its miss is reported; must change nothing. */
  default boolean admits(Request request) {
    return true;
  }

  /** An object that is not held was requested. */
  default void onMiss(Request request) {}

  /** An object is now held. */
  void onInsert(Request request);

  /** A held object was requested. */
  void onHit(Request request);

  /**
   * Names a held object to leave, and stops ranking it. The cache is not empty.
   *
   * @param wanted the newcomer's size or, in the service, the excess over the target
   */
  int evict(long wanted);

  /**
   * The bytes that the policy wants evicted even if all fits. The simulator evicts them after each
   * insertion; the service never evicts below its target.
   */
  default long surplus() {
    return 0;
  }

  /** Whether the simulator should insert before it evicts, so that the newcomer can be a victim. */
  default boolean ranksNewcomer() {
    return false;
  }

  /** A held object left without being chosen. */
  void onRemove(int id);

  /**
   * Ranks an object again from what the columns say of it: after a restart, where the least
   * recently requested come first, or when its eviction or removal is taken back.
   */
  void onRestore(int id);

  /** An id that is not held is about to be cleared and reused. */
  default void onForget(int id) {}

  /** Whether {@link #onAnnounce} has any effect. */
  default boolean heedsTables() {
    return false;
  }

  /**
   * A future-frequency table expects so many more requests for an object, held or not. Zero
   * withdraws an earlier announcement.
   */
  default void onAnnounce(int id, double expectedRequests) {}

  /**
   * The copy that is about to be inserted expires at a time in epoch milliseconds, or 0 if that is
   * unknown. A revalidation renews it for its lifetime.
   */
  default void onExpiry(int id, long atMillis, long lifetimeMillis) {}

  /** How the policy's forecast or model is doing, if it has one. */
  default Optional<Learning> learning() {
    return Optional.empty();
  }

  /** A held object's standing: lower ranks leave sooner. */
  double rank(int id);

  /** The terms of a held object's rank, named for an operator. */
  List<Term> explain(int id);

  /** One quantity that goes into a rank. */
  record Term(String name, double value) {}
}
