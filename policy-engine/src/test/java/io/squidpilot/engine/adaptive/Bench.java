package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.url.Urls;
import java.util.Random;
import java.util.stream.IntStream;

/** Drives one cache with made-up requests. */
final class Bench {
  static final int IDS = 200_000;
  static final int SIZE = 1000;

  final Cache cache;
  private final Random random = new Random(1);
  private int unused = IDS / 2;

  private Bench(Cache cache) {
    this.cache = cache;
    cache.columns().ensureIds(IDS);
  }

  static Bench adaptive(String goal, int objects) {
    return new Bench(
        new Cache(
            view -> new AdaptivePolicy(view, Goal.parse(goal)),
            (long) objects * SIZE,
            Runnable::run));
  }

  static Bench lfuda(int objects) {
    return new Bench(PolicySpec.parse("lfuda").newCache((long) objects * SIZE, Runnable::run));
  }

  static Request request(int id, long size) {
    Request request = new Request();
    request.id = id;
    request.urlHash = Urls.hash("/" + id);
    request.size = size;
    return request;
  }

  boolean access(int id) {
    return cache.access(request(id, SIZE));
  }

  /** An id that has never been requested. */
  int newId() {
    return unused++;
  }

  /** One of 10,000 ids from {@code first} on, by Zipf's law. */
  int popularId(int first) {
    return first + (int) Math.pow(10_000, random.nextDouble()) - 1;
  }

  /** Makes requests for {@link #popularId}s and counts the hits. */
  int browse(int first, int requests) {
    return (int) IntStream.range(0, requests).filter(i -> access(popularId(first))).count();
  }
}
