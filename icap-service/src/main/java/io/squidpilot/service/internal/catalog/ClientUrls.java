package io.squidpilot.service.internal.catalog;

import io.squidpilot.engine.url.Secrets;
import io.squidpilot.engine.url.Urls;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import java.util.function.UnaryOperator;

/**
 * The object that each of the latest URLs led to, where a StoreID or rewriting helper renamed it.
 */
final class ClientUrls {
  private static final int MAX_URLS = 100_000;

  /** By a hash of the URL, so that no signature is kept. */
  private final Long2LongLinkedOpenHashMap keys = new Long2LongLinkedOpenHashMap();

  /** Gives all URLs that may share an entry one name. */
  UnaryOperator<String> aliases = UnaryOperator.identity();

  boolean isEmpty() {
    return keys.isEmpty();
  }

  void add(String url, long key) {
    put(url, key);
    if (Secrets.mayBeIn(url)) {
      put(aliases.apply(url), key);
    }
  }

  private void put(String url, long key) {
    keys.putAndMoveToLast(Urls.hash(url), key);
    if (keys.size() > MAX_URLS) {
      keys.removeFirstLong();
    }
  }

  /** The store key, or 0. */
  long keyOf(String url) {
    long key = keys.get(Urls.hash(url));
    return key != 0 ? key : keys.get(Urls.hash(aliases.apply(url)));
  }
}
