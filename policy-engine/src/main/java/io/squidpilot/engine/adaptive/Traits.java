package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.state.FloatColumn;
import io.squidpilot.engine.state.LongColumn;
import io.squidpilot.engine.url.ContentKind;
import java.util.Arrays;

/**
 * What was known of each object at its latest request, in 20 bytes. These are the model's inputs,
 * scaled to lie around -1 to 1; counts, gaps and sizes enter as logarithms.
 */
final class Traits {
  static final int COUNT = 16;

  // These are packed into a long, a byte each. The eighth byte holds the flags.
  private static final int GAP = 0;
  private static final int USUAL_GAP = 1;
  private static final int SIZE = 2;
  private static final int CLIENT_NOVELTY = 3;
  private static final int CLIENT_TASTE = 4;
  private static final int CLIENT_PACE = 5;
  private static final int SITE_LOYALTY = 6;
  private static final int PACKED = 7;

  // These are 0 or 1. CONSTANT is 1 for every known object.
  private static final int CONSTANT = 7;
  private static final int FIRST = 8;
  private static final int SECOND = 9;
  private static final int PAGE = 10;
  private static final int IMAGE = 11;

  private static final int BULK = 12;

  /** The first of three counts, which fades fastest. Each enters as half its logarithm. */
  private static final int COUNTS = 13;

  static final int RECENT_COUNT = COUNTS + 1;

  /** The spans, in requests to the cache, over which the three counts fade by half. */
  private static final float[] HALF_LIVES = {0x1p10f, 0x1p14f, 0x1p19f};

  private static final float BYTE_STEPS = 24;
  private static final float USUAL_GAP_WEIGHT = 0.3f;

  private final LongColumn packed;
  private final FloatColumn[] counts = new FloatColumn[HALF_LIVES.length];
  private final Habits habits;

  Traits(Columns columns) {
    this.packed = columns.longs("traits");
    Arrays.setAll(counts, i -> columns.floats("faded_count_" + i));
    this.habits = new Habits(columns);
  }

  boolean knows(int id) {
    return packed.get(id) != 0;
  }

  /** Fills in the traits of a known object. */
  void read(int id, double[] traits) {
    unpack(packed.get(id), traits);
    for (int i = 0; i < counts.length; i++) {
      traits[COUNTS + i] = Base2.log(counts[i].get(id)) / 2;
    }
  }

  /** Fills in the traits that {@link #record} would store. */
  void preview(Request request, long now, double[] traits) {
    unpack(pack(request, now), traits);
    for (int i = 0; i < counts.length; i++) {
      traits[COUNTS + i] = Base2.log(countWith(request, now, i)) / 2;
    }
  }

  void record(Request request, long now) {
    boolean first = !knows(request.id);
    packed.set(request.id, pack(request, now));
    for (int i = 0; i < counts.length; i++) {
      counts[i].set(request.id, countWith(request, now, i));
    }
    habits.record(request, now, first, counts[1].get(request.id));
  }

  /** The object's requests, with the slowest fading. */
  float requestCount(int id) {
    return counts[counts.length - 1].get(id);
  }

  private float countWith(Request request, long now, int index) {
    float fading = Base2.power((request.previous - now) / HALF_LIVES[index]);
    return 1 + counts[index].get(request.id) * fading;
  }

  private long pack(Request request, long now) {
    long before = packed.get(request.id);
    long bits =
        flag(CONSTANT)
            | (request.kind == ContentKind.HTML ? flag(PAGE) : 0)
            | (request.kind == ContentKind.IMAGE ? flag(IMAGE) : 0)
            | field(SIZE, (Base2.log((float) request.size) - 13) / 3)
            | field(CLIENT_NOVELTY, habits.novelty(request))
            | field(CLIENT_TASTE, habits.taste(request))
            | field(CLIENT_PACE, habits.pace(request, now))
            | field(SITE_LOYALTY, habits.loyalty(request));
    if (before == 0) {
      return bits | flag(FIRST);
    }
    float gap = (Base2.log((float) Math.max(1, now - request.previous)) - 10) / 4;
    if ((before & flag(FIRST)) != 0) {
      return bits | flag(SECOND) | field(GAP, gap) | field(USUAL_GAP, gap);
    }
    float usual = valueOf(before, USUAL_GAP);
    return bits | field(GAP, gap) | field(USUAL_GAP, usual + USUAL_GAP_WEIGHT * (gap - usual));
  }

  private static void unpack(long bits, double[] traits) {
    for (int i = 0; i < PACKED; i++) {
      traits[i] = valueOf(bits, i);
    }
    for (int i = CONSTANT; i <= IMAGE; i++) {
      traits[i] = (bits & flag(i)) == 0 ? 0 : 1;
    }
    // Downloads, from about 128 KiB up, follow other rules than the parts of a page.
    double bulk = 1.5 * traits[SIZE] - 2;
    traits[BULK] = bulk > 0 ? bulk : 0;
  }

  private static long flag(int trait) {
    return 1L << (PACKED * Byte.SIZE + trait - PACKED);
  }

  private static long field(int trait, float value) {
    int steps = Math.max(Byte.MIN_VALUE, Math.min(Byte.MAX_VALUE, Math.round(value * BYTE_STEPS)));
    return (steps & 0xFFL) << (trait * Byte.SIZE);
  }

  private static float valueOf(long bits, int trait) {
    return (byte) (bits >> (trait * Byte.SIZE)) * (1 / BYTE_STEPS);
  }
}
