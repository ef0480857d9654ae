package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.url.Urls;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;

/** Requests in memory, with the future that yardsticks read filled in. */
record Trace(List<Request> requests, int objects) {
  record Ratios(double hits, double bytes) {}

  static Trace of(List<Request> requests) {
    int objects = requests.stream().mapToInt(request -> request.id).max().orElse(0) + 1;
    long[] next = new long[objects];
    int[] remaining = new int[objects];
    Arrays.fill(next, Long.MAX_VALUE);
    for (int i = requests.size() - 1; i >= 0; i--) {
      Request request = requests.get(i);
      request.next = next[request.id];
      request.remaining = remaining[request.id]++;
      next[request.id] = i + 1L;
    }
    return new Trace(requests, objects);
  }

  /** Skewed popularity that drifts, and sizes from 1 byte to 16 KiB. */
  static Trace skewed(long seed, int objects, int length) {
    Random random = new Random(seed);
    List<Request> requests = new ArrayList<>();
    for (int i = 0; i < length; i++) {
      int id = (int) (objects * Math.pow(random.nextDouble(), 3) + i / 500) % objects;
      requests.add(request(id, i, random));
    }
    return of(requests);
  }

  static Request request(int id, int index, Random random) {
    Request request = new Request();
    request.id = id;
    request.urlHash = Urls.hash("/" + id);
    request.size = (long) Math.pow(2, Math.floorMod(request.urlHash, 1400) / 100.0);
    request.timeMillis = 1000L * index;
    request.elapsedMillis = random.nextInt(500);
    request.client = random.nextInt(5);
    return request;
  }

  Cache newCache(String policy, long capacity) {
    Cache cache = PolicySpec.parse(policy).newCache(capacity, Runnable::run);
    cache.columns().ensureIds(objects);
    return cache;
  }

  BitSet hits(Predicate<Request> cache) {
    BitSet hits = new BitSet();
    for (int i = 0; i < requests.size(); i++) {
      hits.set(i, cache.test(requests.get(i)));
    }
    return hits;
  }

  BitSet hits(String policy, long capacity) {
    return hits(newCache(policy, capacity)::access);
  }

  Ratios ratios(BitSet hits) {
    long hitBytes = hits.stream().mapToLong(i -> requests.get(i).size).sum();
    long allBytes = requests.stream().mapToLong(request -> request.size).sum();
    return new Ratios(100.0 * hits.cardinality() / requests.size(), 100.0 * hitBytes / allBytes);
  }
}
