package io.squidpilot.service.catalog;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.url.ContentKind;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.squid.ObjectName;
import java.util.concurrent.Executor;

/** Keeps the policy in step with the catalog: it holds exactly the objects that are ranked. */
public final class Ranking {
  /** Until Squid has told its capacity, everything fits. */
  private static final long UNKNOWN_CAPACITY = 1L << 50;

  private final Catalog catalog;
  private final Executor background;
  private final Request request = new Request();
  private PolicySpec spec;
  private Cache cache;

  public Ranking(Catalog catalog, PolicySpec spec, Executor background) {
    this.catalog = catalog;
    this.background = background;
    this.spec = spec;
    this.cache = spec.newCache(UNKNOWN_CAPACITY, background);
  }

  public PolicySpec spec() {
    return spec;
  }

  public Cache cache() {
    return cache;
  }

  /** Starts another policy with an empty cache. The ranked objects must then be adopted. */
  void replace(PolicySpec next) {
    spec = next;
    cache = next.newCache(cache.capacity(), background);
    cache.columns().ensureIds(catalog.idCount());
  }

  /** Describes a request for an object. The result is valid until the next call. */
  public Request describe(int id, ObjectName name, long size, String client, long timeMillis) {
    request.id = id;
    request.size = Math.max(1, size);
    request.timeMillis = timeMillis;
    request.elapsedMillis = catalog.fetchMillis(id);
    request.urlHash = Urls.hash(name.url());
    request.site = Urls.host(name.url()).hashCode();
    request.client = client.hashCode();
    request.kind = ContentKind.of(name.contentType(), name.url());
    return request;
  }

  /** Ranks an object. With {@code adopt}, the policy has not seen its requests and is told. */
  void add(int id, ObjectName name, long size, boolean adopt) {
    long time = 1000 * Math.max(catalog.requestedAt(id), catalog.changedAt(id));
    if (adopt) {
      cache.adopt(describe(id, name, size, "", time), catalog.hits(id));
    } else {
      cache.insert(describe(id, name, size, "", time));
    }
  }

  void remove(int id) {
    if (cache.holds(id)) {
      cache.remove(id);
    }
  }
}
