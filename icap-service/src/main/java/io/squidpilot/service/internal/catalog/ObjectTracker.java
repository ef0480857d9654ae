package io.squidpilot.service.internal.catalog;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.url.Rule;
import io.squidpilot.engine.url.Spellings;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.rules.ActiveRules;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.StoreKeys;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Moves objects between {@link State}s, keeping the catalog, the policy and the variants in step.
 */
public final class ObjectTracker {
  private static final int MARKER_BYTES = 4096;

  private final Catalog catalog;
  private final Ranking ranking;
  private final Variants variants;
  private final Health health;
  private final InstantSource clock;
  private final LongPredicate prefetched;
  private final StoreKeys keys = new StoreKeys();
  private final ClientUrls clientUrls = new ClientUrls();

  private ActiveRules rules;

  private int historyLimit = Integer.MAX_VALUE;

  /**
   * {@code prefetched} says which store keys are of prefetches that no client has asked for yet.
   */
  public ObjectTracker(
      Catalog catalog,
      Ranking ranking,
      ActiveRules rules,
      LongPredicate prefetched,
      Health health,
      InstantSource clock) {
    this.prefetched = prefetched;
    this.catalog = catalog;
    this.ranking = ranking;
    this.variants = new Variants(catalog.columns());
    this.rules = rules;
    this.health = health;
    this.clock = clock;
  }

  public Catalog catalog() {
    return catalog;
  }

  public Ranking ranking() {
    return ranking;
  }

  public Variants variants() {
    return variants;
  }

  /** Sets what gives URLs that share an entry one name, so that any of them finds it. */
  public void setAliases(UnaryOperator<String> aliases) {
    clientUrls.aliases = aliases;
  }

  public ActiveRules rules() {
    return rules;
  }

  /** Sets the rules for what comes next. What is stored follows when it is {@link #review}ed. */
  public void setRules(ActiveRules rules) {
    this.rules = rules;
    for (Rule rule : rules.urlRules()) {
      for (String url : Spellings.of(Urls.fromTyped(rule.value()))) {
        int id = renamedFrom(url);
        if (id != IdList.NONE) {
          onClientUrl(id, url);
        }
      }
    }
  }

  public void setHistoryLimit(int limit) {
    historyLimit = limit;
  }

  /** Picks up after the columns of the catalog and the policy were loaded for ids below a count. */
  public void resume(int count) {
    catalog.resume(count);
    ranking.cache().resume(count);
    for (int id = 0; id < count; id++) {
      ObjectName name = catalog.isOnDisk(id) ? catalog.name(id) : null;
      if (name != null && name.isRedacted()) {
        // No PURGE can name it until its file has been read, or a client asks for it.
        catalog.move(id, State.ARRIVING);
        catalog.names().set(id, new byte[0]);
        catalog.move(id, State.UNREACHABLE);
        name = null;
      }
      if (catalog.state(id) != State.RANKED) {
        ranking.remove(id);
      }
      if (name != null && name.isVariant() && !catalog.is(id, Flag.MARKER)) {
        variants.add(urlKey(id, name), id);
      }
      if (name != null && !name.clientUrl().isEmpty()) {
        clientUrls.add(name.clientUrl(), catalog.key(id));
      }
    }
    if (isAdopting()) {
      Arrays.stream(oldestFirst(rankedByAge())).forEach(this::review);
    }
  }

  /** Whether the policy is new, and has yet to hear of some of the ranked objects. */
  public boolean isAdopting() {
    return ranking.cache().objectCount() < catalog.count(State.RANKED);
  }

  /** The ranked objects with the times of their latest requests, for {@link #oldestFirst}. */
  public long[] rankedByAge() {
    return IntStream.range(0, catalog.idCount())
        .filter(id -> catalog.state(id) == State.RANKED)
        .mapToLong(id -> catalog.requestedAt(id) << (Integer.SIZE - 1) | id)
        .toArray();
  }

  /** The order in which a policy should adopt objects. Slow, and safe on any thread. */
  public static int[] oldestFirst(long[] rankedByAge) {
    return Arrays.stream(rankedByAge)
        .sorted()
        .mapToInt(entry -> (int) entry & Integer.MAX_VALUE)
        .toArray();
  }

  /** The id of a store key, which is added as absent if it is new. May reuse an absent id. */
  public int track(long key) {
    int id = catalog.find(key);
    if (id == IdList.NONE) {
      shedHistory(2);
      id = catalog.add(key);
      ranking.forget(id);
    }
    return id;
  }

  /**
   * What a URL stands for, however clients spell it and helpers rename it: variants on disk, and
   * whatever is known under the URL itself, markers excepted.
   */
  public IntList objectsOf(String url, int workers) {
    Set<String> names = new LinkedHashSet<>();
    for (String spelling : Spellings.of(url)) {
      names.add(spelling);
      int renamed = renamedFrom(spelling);
      ObjectName name = renamed == IdList.NONE ? null : catalog.name(renamed);
      if (name != null) {
        names.add(name.url());
      }
    }
    IntList ids = new IntArrayList();
    names.forEach(name -> ids.addAll(storedUnder(name, workers)));
    return ids;
  }

  /** Whether the URL of a variant has more than one on disk. */
  public boolean hasSeveralVariants(int id, ObjectName name) {
    return variants.areSeveral(urlKey(id, name));
  }

  /** An object that a client's URL leads to under another name, or {@link IdList#NONE}. */
  private int renamedFrom(String url) {
    int id = catalog.find(clientUrls.keyOf(url));
    String alias = clientUrls.aliases.apply(url);
    IntList ids = id != IdList.NONE || alias.equals(url) ? IntList.of(id) : storedUnder(alias, 1);
    return ids.isEmpty() ? IdList.NONE : ids.getInt(0);
  }

  private IntList storedUnder(String url, int workers) {
    IntList ids = new IntArrayList();
    for (int worker = 0; worker < workers; worker++) {
      for (boolean head : new boolean[] {false, true}) {
        long key = keys.of(worker, head, url, "");
        int id = catalog.find(key);
        if (id != IdList.NONE && !catalog.is(id, Flag.MARKER)) {
          ids.add(id);
        }
        ids.addAll(variants.of(key));
      }
    }
    return ids;
  }

  /** Forgets up to so many of the oldest absent objects, while they are over the limit. */
  public void shedHistory(int most) {
    for (int i = 0; i < most && catalog.count(State.ABSENT) > historyLimit; i++) {
      catalog.delete(catalog.oldest(State.ABSENT));
    }
  }

  /** Names an object. One on disk keeps the name it has. */
  public void name(int id, ObjectName name) {
    if (catalog.isOnDisk(id)
        && catalog.hasName(id)
        && !(name.mayHoldSecret() && requireNonNull(catalog.name(id)).isRedacted())) {
      return;
    }
    if (catalog.state(id) == State.UNREACHABLE) {
      catalog.move(id, State.ARRIVING);
    }
    ObjectName known = clientUrls.isEmpty() ? null : catalog.name(id);
    catalog
        .names()
        .set(id, (known == null ? name : name.withClientUrl(known.clientUrl())).toBytes());
  }

  /**
   * A helper has turned a client's URL into this object's. Of several, the name keeps the one that
   * the rules care for most.
   */
  public void onClientUrl(int id, String url) {
    clientUrls.add(url, catalog.key(id));

    ObjectName name = catalog.name(id);
    if (name == null || name.clientUrl().equals(url)) {
      return;
    }
    long body = catalog.bodyBytes(id);
    ObjectName next = name.withClientUrl(url);
    int strength = rules.strengthFor(next, body);
    // A query that the helper drops is often a signature.
    ObjectName plain = name.withClientUrl(Urls.withoutQuery(url));
    if (!Urls.hasQuery(name.url()) && rules.strengthFor(plain, body) == strength) {
      next = plain;
    }
    if (name.clientUrl().isEmpty() || strength > rules.strengthFor(name, body)) {
      catalog.names().set(id, next.toBytes());
      review(id);
    }
  }

  /** An object is on disk, in place of whatever we thought was in its file or under its key. */
  public void arrive(int id, int disk, int fileno, long bytes, long at) {
    int usurped = catalog.findFile(disk, fileno);
    if (usurped != IdList.NONE) {
      depart(usurped, Cause.VANISHED);
    }
    if (catalog.isOnDisk(id)) {
      depart(id, Cause.REPLACED);
    }
    catalog.place(id, disk, fileno, bytes, State.ARRIVING);
    catalog.set(id, Flag.EVER_STORED, true);
    if (!catalog.is(id, Flag.MISS_LOGGED)) {
      catalog.setMissCause(id, catalog.cause(id));
    }
    catalog.set(id, Flag.MISS_LOGGED, false);
    catalog.setCause(id, Cause.NONE, at);
  }

  /** Corrects the place and size of an object on disk. */
  public void relocate(int id, int disk, int fileno, long bytes) {
    int usurped = catalog.findFile(disk, fileno);
    if (usurped != IdList.NONE && usurped != id) {
      depart(usurped, Cause.VANISHED);
    }
    catalog.place(id, disk, fileno, bytes, catalog.state(id));
  }

  /** Decides what becomes of an unranked object on disk. See {@link Ranking#add} for adopting. */
  public void settle(int id, boolean adopt) {
    ObjectName name = catalog.name(id);
    if (name == null) {
      catalog.move(id, State.UNREACHABLE);
    } else if (catalog.is(id, Flag.MARKER)) {
      State idle = name.isPurgeable(true) ? State.DOOMED : State.UNREACHABLE;
      // A lost log line may hide a variant, which no client could reach without its marker.
      boolean needed = variants.exist(catalog.key(id)) || rules.isPinned(name, -1);
      catalog.move(id, needed ? State.MARKER : idle);
    } else {
      // A URL's first variant pays for the marker.
      boolean first = name.isVariant() && !variants.contains(id) && linkVariant(id, name);
      State next = stateFor(id, name);
      if (next == State.RANKED && prefetched.test(catalog.key(id))) {
        next = State.PREFETCHED;
      } else if (next == State.RANKED) {
        ranking.add(id, name, catalog.bytes(id) + (first ? MARKER_BYTES : 0), adopt);
      }
      catalog.move(id, next);
    }
  }

  /** Applies the current rules and policy to an object, whatever its state. */
  public void review(int id) {
    State state = catalog.state(id);
    if (catalog.is(id, Flag.MARKER)
        && (state == State.DOOMED || state == State.MARKER)
        && catalog.hasName(id)) {
      settle(id, false);
      return;
    }
    boolean purged = state == State.UNWANTED && catalog.cause(id) == Cause.PURGED;
    boolean open = state.isOnDisk() && state != State.ARRIVING && state != State.PURGING && !purged;
    ObjectName name = open && !catalog.is(id, Flag.MARKER) ? catalog.name(id) : null;
    if (name == null) {
      return;
    }
    State next = stateFor(id, name);
    boolean inPolicysHands =
        ranking.cache().holds(id) || state == State.DOOMED || state == State.SPARED;
    if (next != State.RANKED) {
      ranking.remove(id);
      catalog.move(id, next);
    } else if (!inPolicysHands) {
      settle(id, true);
    }
  }

  /** Takes the policy's next victim, or returns {@link IdList#NONE}. It must then be set aside. */
  public int nextVictim(long excess) {
    return ranking.cache().objectCount() == 0 ? IdList.NONE : ranking.cache().evict(excess);
  }

  /** Takes an object on disk out of the policy's hands, into a state on its way out. */
  public void setAside(int id, State state) {
    ranking.remove(id);
    catalog.move(id, state);
  }

  /** Puts a victim back in its old place in the ranking, unless the rules have changed since. */
  public void reprieve(int id) {
    if (catalog.is(id, Flag.MARKER) || ranking.cache().size(id) == 0) {
      // There is no old place: it was never ranked, or by another policy.
      settle(id, true);
    } else {
      ranking.cache().restore(id);
      catalog.move(id, State.RANKED);
      review(id);
    }
  }

  /** An object has left the disk. */
  public void depart(int id, Cause cause) {
    ranking.remove(id);
    if (variants.contains(id)) {
      unlinkVariant(id, requireNonNull(catalog.name(id)));
    }
    catalog.move(id, State.ABSENT);
    catalog.setCause(id, cause, seconds());
    catalog.set(id, Flag.MISS_OWED, false);
    if (cause == Cause.EXCEPTED && catalog.name(id) != null) {
      nameExcepted(id, requireNonNull(catalog.name(id)));
    }
  }

  /** Names an absent object without its query, which may be the very reason for the exception. */
  public void nameExcepted(int id, ObjectName name) {
    catalog
        .names()
        .set(
            id,
            new ObjectName(
                    Urls.withoutQuery(name.url()),
                    "",
                    name.contentType(),
                    Urls.withoutQuery(name.clientUrl()))
                .toBytes());
  }

  private State stateFor(int id, ObjectName name) {
    long bytes = catalog.bytes(id);
    long body = catalog.bodyBytes(id);
    if (!name.isPurgeable(rules.purgeHelper())) {
      if (name.isPurgeable(true)) {
        health.raise(
            Problem.VARIANTS_UNPURGEABLE,
            "Variants of a Vary with several headers are left to Squid's own eviction. To steer"
                + " them, set purge_helper = true and apply 'squidpilot squid-conf' again.");
      }
      return State.UNREACHABLE;
    }
    if (rules.exceptionFor(name, body) != null) {
      catalog.setCause(id, Cause.EXCEPTED);
      return State.UNWANTED;
    }
    if (catalog.cause(id) == Cause.EXCEPTED) {
      catalog.setCause(id, Cause.NONE);
    }
    if (rules.isPinned(name, body)) {
      long added = catalog.state(id) == State.PINNED ? 0 : bytes;
      if (catalog.bytesIn(State.PINNED) + added <= rules.pinBudget()) {
        return State.PINNED;
      }
      health.warn(Counter.PINS_OVER_BUDGET, "A pinned object does not fit the pin_budget.");
    }
    return State.RANKED;
  }

  private boolean linkVariant(int id, ObjectName name) {
    long urlKey = urlKey(id, name);
    boolean first = !variants.exist(urlKey);
    variants.add(urlKey, id);
    int marker = catalog.find(urlKey);
    if (catalog.isOnDisk(marker)
        && catalog.is(marker, Flag.MARKER)
        && catalog.state(marker) != State.PURGING) {
      catalog.move(marker, State.MARKER);
    }
    return first;
  }

  private void unlinkVariant(int id, ObjectName name) {
    long urlKey = urlKey(id, name);
    variants.remove(urlKey, id);
    int marker = catalog.find(urlKey);
    if (!variants.exist(urlKey) && marker != IdList.NONE && catalog.state(marker) == State.MARKER) {
      catalog.names().set(marker, name.asMarker().toBytes());
      settle(marker, false);
      if (catalog.state(marker) == State.DOOMED
          && catalog.cause(id) != Cause.EVICTED
          && catalog.state(id) == State.PURGING) {
        catalog.setCause(marker, catalog.cause(id));
        catalog.move(marker, State.UNWANTED);
      }
    }
  }

  private long urlKey(int id, ObjectName name) {
    return keys.of(catalog.worker(id), catalog.is(id, Flag.HEAD), name.url(), "");
  }

  private long seconds() {
    return clock.millis() / 1000;
  }
}
