package io.squidpilot.engine.shadow;

import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.IdList;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntLinkedOpenHashMap;
import java.util.List;

/**
 * Feeds the same sample of objects to several {@link ShadowCache}s, in bounded memory.
 *
 * <p>Objects are sampled by a hash of their key, with all their requests, and the caches shrink by
 * the same share (Waldspurger et al., 2015 and 2017). The sample starts as everything, and is
 * halved whenever the caches hold too many objects between them, or get too many requests.
 */
public final class ShadowSet {
  /** Leaves even a cache of a quarter of the largest size with about a thousand objects. */
  public static final int DEFAULT_OBJECTS = 32_768;

  private static final int MAX_HALVINGS = 30;

  /** A thinner sample is for good, and a burst of requests must not ruin the estimates. */
  private static final int MAX_HALVINGS_FOR_LOAD = 5;

  private final List<ShadowCache> shadows;
  private final int maxObjects;
  private final Request request = new Request();

  /** The id of each known object by its hashed key, the least recently requested first. */
  private final Long2IntLinkedOpenHashMap ids = new Long2IntLinkedOpenHashMap();

  private final IntArrayList freeIds = new IntArrayList();
  private int halvings;
  private long followed;

  /** Follows at most {@code maxObjects} objects, held or remembered. */
  public ShadowSet(List<ShadowCache> shadows, int maxObjects) {
    this.shadows = List.copyOf(shadows);
    this.maxObjects = maxObjects;
    ids.defaultReturnValue(IdList.NONE);
  }

  /** The share of all objects that is followed. */
  public double sampleShare() {
    return Math.scalb(1.0, -halvings);
  }

  public boolean samples(long key) {
    return isSampled(HashCommon.murmurHash3(key));
  }

  /** Thins the sample at once for a real cache that already has so many objects. */
  public void expect(long objects) {
    while (objects >> halvings > maxObjects / 2) {
      halve();
    }
  }

  /** Thins the sample if it has drawn more than so many requests since the last call. */
  public void limitFollowed(long most) {
    for (; followed > most && halvings < MAX_HALVINGS_FOR_LOAD; followed /= 2) {
      halve();
    }
    followed = 0;
  }

  /** Gives every cache an object that the real one holds. Adopt the least recently used first. */
  public void adopt(long key, Request real, int hits) {
    long hash = HashCommon.murmurHash3(key);
    if (track(hash, real)) {
      shadows.forEach(shadow -> shadow.adopt(request, hits));
    }
  }

  /** Follows a request. Its own id is ignored. */
  public void access(long key, Request real, boolean realHit) {
    long hash = HashCommon.murmurHash3(key);
    if (track(hash, real)) {
      followed++;
      for (int i = 0; i < shadows.size(); i++) {
        shadows.get(i).access(request, hash, realHit);
      }
    }
  }

  /** Drops the copies of an object that has changed. */
  public void invalidate(long key) {
    int id = ids.get(HashCommon.murmurHash3(key));
    if (id != IdList.NONE) {
      shadows.forEach(shadow -> shadow.remove(id));
    }
  }

  /** Describes the object in {@link #request}, or returns false if it is not in the sample. */
  private boolean track(long hash, Request real) {
    if (isSampled(hash) && ids.size() == maxObjects && !ids.containsKey(hash)) {
      makeRoom();
    }
    if (!isSampled(hash)) {
      return false;
    }
    int id = ids.getAndMoveToLast(hash);
    if (id == IdList.NONE) {
      id = freeIds.isEmpty() ? ids.size() : freeIds.popInt();
      ids.put(hash, id);
      for (int i = 0; i < shadows.size(); i++) {
        shadows.get(i).cache().columns().ensureIds(id + 1);
      }
    }
    request.id = id;
    request.size = real.size;
    request.padding = real.padding;
    request.sent = real.sent;
    request.timeMillis = real.timeMillis;
    request.elapsedMillis = real.elapsedMillis;
    request.urlHash = real.urlHash;
    request.site = real.site;
    request.client = real.client;
    request.kind = real.kind;
    return true;
  }

  /** Forgets the oldest objects that no cache holds, or halves the sample if those are too few. */
  private void makeRoom() {
    int wanted = Math.max(1, maxObjects / 16);
    int held = 0;
    for (var entries = ids.long2IntEntrySet().fastIterator(); entries.hasNext(); ) {
      int id = entries.next().getIntValue();
      if (isHeld(id) && halvings < MAX_HALVINGS) {
        held++;
      } else if (freeIds.size() < wanted) {
        entries.remove();
        forget(id);
      }
    }
    if (held > maxObjects / 4 * 3) {
      halve();
    }
    if (freeIds.isEmpty()) {
      forget(ids.removeFirstInt());
    }
  }

  private void halve() {
    halvings++;
    for (var entries = ids.long2IntEntrySet().fastIterator(); entries.hasNext(); ) {
      var entry = entries.next();
      if (!isSampled(entry.getLongKey())) {
        forget(entry.getIntValue());
        entries.remove();
      }
    }
    shadows.forEach(shadow -> shadow.setWeight(1L << halvings));
  }

  private boolean isSampled(long hash) {
    return Long.numberOfLeadingZeros(hash) >= halvings;
  }

  private boolean isHeld(int id) {
    for (int i = 0; i < shadows.size(); i++) {
      if (shadows.get(i).cache().holds(id)) {
        return true;
      }
    }
    return false;
  }

  private void forget(int id) {
    for (ShadowCache shadow : shadows) {
      shadow.remove(id);
      shadow.cache().forget(id);
    }
    freeIds.add(id);
  }
}
