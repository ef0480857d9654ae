package io.squidpilot.service.internal.catalog;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.cache.Revalidation;
import io.squidpilot.engine.classifier.Model;
import io.squidpilot.engine.classifier.ModelUser;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.state.ByteColumn;
import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.url.ContentKind;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.internal.squid.ObjectName;
import it.unimi.dsi.fastutil.longs.Long2DoubleMap;
import it.unimi.dsi.fastutil.longs.Long2DoubleMaps;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Keeps the policy in step with the catalog: it holds exactly the objects that are ranked. */
public final class Ranking {
  /** Until Squid has told its capacity, everything fits. */
  private static final long UNKNOWN_CAPACITY = 1L << 50;

  private final Catalog catalog;
  private final Executor background;
  private final Request request = new Request();
  private PolicySpec spec;
  private Cache cache;

  /** The cache of the policy before a switch, while the new one takes over its state. */
  private @Nullable Cache earlier;

  private @Nullable Model model;
  private @Nullable FrequencyTable table;

  /** Tells the table in force from the one before; 0 for none, and -1 until that is known. */
  private int edition = -1;

  /** What the service has mined itself, by the hash of the URL. */
  private Long2DoubleMap mined = Long2DoubleMaps.EMPTY_MAP;

  /** As {@link #edition}, but negative, so that a renewal leaves the operator's counts alone. */
  private int minedEdition;

  /**
   * The edition that each object's announcement is from. It is saved with the announcement, so that
   * a restart goes on counting down. Null unless the policy heeds tables.
   */
  private @Nullable ByteColumn editions;

  public Ranking(Catalog catalog, PolicySpec spec, Executor background) {
    this.catalog = catalog;
    this.background = background;
    this.spec = spec;
    this.cache = spec.newCache(UNKNOWN_CAPACITY, background);
    this.editions = editionsOf(cache);
  }

  public PolicySpec spec() {
    return spec;
  }

  public Cache cache() {
    return cache;
  }

  /** Starts another policy with an empty cache. The ranked objects must then be adopted. */
  public void replace(PolicySpec next) {
    earlier = next.stateName().equals(spec.stateName()) ? cache : null;
    spec = next;
    cache = next.newCache(cache.capacity(), background);
    editions = editionsOf(cache);
    cache.columns().ensureIds(catalog.idCount());
    if (earlier != null) {
      cache.inheritTotals(earlier);
    }
    use(model);
  }

  /**
   * Takes over an object's past from the policy before the switch. Returns whether there was one.
   */
  public boolean inherit(int id) {
    if (earlier == null
        || earlier.lastRequest(id) == 0
        || cache.lastRequest(id) != 0
        || cache.holds(id)) {
      return false;
    }
    cache.inherit(earlier, id);
    return true;
  }

  /** Every object has had its chance to {@link #inherit}. */
  public void endSwitch() {
    earlier = null;
  }

  /** Makes an id ready to stand for a new object. */
  void forget(int id) {
    cache.columns().ensureIds(catalog.idCount());
    cache.forget(id);
    if (earlier != null) {
      earlier.columns().ensureIds(catalog.idCount());
      earlier.columns().clear(id);
    }
  }

  /**
   * Puts a table, or none, in force. An object hears of it at its next request or {@link
   * #announce}. Consecutive tables need consecutive serials.
   */
  public void follow(@Nullable FrequencyTable next, long serial) {
    table = next;
    edition = next == null ? 0 : 1 + Math.floorMod(serial, Byte.MAX_VALUE);
  }

  /**
   * Puts a mined table, which may be empty, in force for the URLs that the operator's expects
   * nothing of.
   */
  public void followMined(Long2DoubleMap next, long serial) {
    mined = next;
    minedEdition = next.isEmpty() ? 0 : -1 - Math.floorMod(serial, Byte.MAX_VALUE);
  }

  /**
   * Brings a stored object in line with the table in force. An absent one loses what an earlier
   * table announced, and hears of this one at its next request.
   */
  public void announce(int id) {
    if (isBehindTable(id)) {
      ObjectName name = catalog.isOnDisk(id) ? catalog.name(id) : null;
      announce(id, name == null ? "" : name.url());
    }
  }

  /** Puts a model, or none, in force, for this policy and later ones. */
  public void use(@Nullable Model next) {
    model = next;
    if (cache.policy() instanceof ModelUser user) {
      user.install(next);
    }
  }

  /** See {@link ModelUser#reclassify}. */
  public void reclassify(int id) {
    ObjectName name = catalog.name(id);
    if (name != null && cache.holds(id) && cache.policy() instanceof ModelUser user) {
      user.reclassify(describe(id, name, cache.size(id), "", 0));
    }
  }

  /**
   * Describes a request for an object, which first hears of the table. The result is valid until
   * the next call.
   */
  public Request describe(int id, ObjectName name, long size, String client, long timeMillis) {
    if (isBehindTable(id)) {
      announce(id, name.url());
    }
    request.id = id;
    request.size = Math.max(1, size);
    request.padding = 0;
    request.sent = 0;
    request.storable = true;
    request.revalidation = Revalidation.NONE;
    request.hasValidator = false;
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
    long time = 1000 * catalog.lastUse(id);
    if (adopt && inherit(id) && cache.size(id) > 0) {
      cache.restore(id);
    } else if (adopt) {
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

  private boolean isBehindTable(int id) {
    if (editions == null || edition < 0) {
      return false;
    }
    int heard = editions.get(id);
    return heard > 0 ? heard != edition : (table != null || heard != minedEdition);
  }

  private void announce(int id, String url) {
    ByteColumn column = requireNonNull(editions);
    double expected = table == null ? 0 : table.expected(url);
    int source = edition;
    if (expected == 0) {
      expected = mined.get(Urls.hash(url));
      source = expected > 0 ? minedEdition : 0;
    }
    // Objects that no table names are left alone, or a reload would rewrite the whole catalog file.
    if (column.get(id) != source) {
      column.set(id, (byte) source);
      cache.policy().onAnnounce(id, expected);
    }
  }

  private static @Nullable ByteColumn editionsOf(Cache cache) {
    return cache.policy().heedsTables() ? cache.columns().bytes("table_edition") : null;
  }
}
