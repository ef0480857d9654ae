package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.CacheView;

/**
 * The held objects in order of value per byte. Values within about 4 % share a shelf, which makes
 * every change take constant time and tells what the cheapest bytes are worth.
 */
final class ValueOrder {
  private static final int SHELVES_PER_OCTAVE = 16;
  private static final int LOWEST_OCTAVE = -40;
  private static final int SHELVES = 100 * SHELVES_PER_OCTAVE;
  private static final float CUTOFF_DECAY = 1f / 16;

  private final CacheView cache;
  private final Shelves shelves;
  private final long[] bytes = new long[SHELVES];

  /** About the highest shelf that the latest victims came from. */
  private float cutoff;

  ValueOrder(CacheView cache) {
    this.cache = cache;
    this.shelves = new Shelves(cache.columns(), SHELVES);
  }

  void add(int id, float value) {
    int shelf = (int) ((Base2.log(value) - LOWEST_OCTAVE) * SHELVES_PER_OCTAVE);
    shelf = Math.max(0, Math.min(SHELVES - 1, shelf));
    shelves.add(id, shelf);
    bytes[shelf] += cache.size(id);
  }

  void remove(int id) {
    bytes[shelves.remove(id)] -= cache.size(id);
  }

  /** The member of least value, which is about to be evicted. There must be one. */
  int victim() {
    int shelf = shelves.nextOccupied(0);
    cutoff = Math.max(shelf, cutoff - (cutoff - shelf) * CUTOFF_DECAY);
    return shelves.oldest(shelf);
  }

  /** How often a member's value would have to be halved for it to be in danger. */
  int margin(int id) {
    int danger = Math.max((int) cutoff, shelves.nextOccupied(0));
    return Math.max(0, shelves.shelfOf(id) - danger) / SHELVES_PER_OCTAVE;
  }

  /** The value that would be lost with so many of the cheapest bytes. */
  float valueOfCheapest(long wanted) {
    float value = 0;
    long left = wanted;
    int shelf = shelves.nextOccupied(0);
    for (; shelf >= 0 && left > 0; shelf = shelves.nextOccupied(shelf + 1)) {
      long taken = Math.min(left, bytes[shelf]);
      value += taken * Base2.power((shelf + 0.5f) / SHELVES_PER_OCTAVE + LOWEST_OCTAVE);
      left -= taken;
    }
    return value;
  }
}
