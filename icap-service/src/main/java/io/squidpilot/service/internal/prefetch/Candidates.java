package io.squidpilot.service.internal.prefetch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.events.OwnFetch;
import io.squidpilot.service.internal.gateway.Fetch;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.StoreKeys;
import io.squidpilot.service.internal.squid.VaryMarks;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Decides what may be prefetched. A prediction is only a store key, and the catalog alone turns it
 * into a URL, so nothing that a client sends can name an object that Squid has not stored.
 */
final class Candidates {
  private static final String ENCODING = "accept-encoding";

  private final StoreKeys keys = new StoreKeys();
  private final ObjectTracker objects;
  private final LiveConfig config;
  private final Catalog catalog;

  Candidates(ObjectTracker objects, LiveConfig config) {
    this.objects = objects;
    this.config = config;
    this.catalog = objects.catalog();
  }

  /** Whether a request may teach us to fetch its URL. One that a helper has renamed may not. */
  static boolean isEligible(ClientRequest request) {
    AccessLogLine line = request.line();
    return line.method().equals("GET")
        && (line.status() == 200 || line.status() == 304)
        && request.isStorable()
        && !Urls.hasQuery(line.url())
        && line.url().equals(request.name().url());
  }

  /** A predicted URL, or null if the catalog has forgotten it. */
  @Nullable String urlOf(long prediction) {
    for (int worker = 0; worker < config.workers(); worker++) {
      ObjectName name = nameAt(catalog.find(StoreKeys.inWorker(worker, prediction)));
      if (name != null) {
        return name.url();
      }
    }
    return null;
  }

  /**
   * The object that would serve the client of a line if the prediction came true, or {@link
   * IdList#NONE}.
   */
  int objectFor(long prediction, int worker, AccessLogLine line) {
    int id = catalog.find(StoreKeys.inWorker(worker, prediction));
    ObjectName stub = id != IdList.NONE && catalog.is(id, Flag.MARKER) ? catalog.name(id) : null;
    if (stub == null) {
      return id;
    }
    // A Vary marker that has lost its last variant remembers that variant's mark.
    IntList held = objects.variants().of(catalog.key(id));
    ObjectName sample = held.isEmpty() ? stub : requireNonNull(catalog.name(held.getInt(0)));
    String own = VaryMarks.of(ENCODING, line::requestHeader);
    // A browser asks for the same encodings every time, while Accept and Origin go with the object.
    String mark =
        Arrays.stream((sample.isVariant() ? sample.varyMark() : ENCODING).split(", "))
            .map(item -> item.split("=", 2)[0].equals(ENCODING) ? own : item)
            .collect(joining(", "));
    return catalog.find(keys.of(worker, false, stub.url(), mark));
  }

  /** What to ask Squid for to bring an object back, or null if that is needless or not allowed. */
  @Nullable Fetch targetOf(int id, int worker) {
    ObjectName name = id != IdList.NONE && wasPushedOut(id) ? catalog.name(id) : null;
    long maxBytes = config.get(Settings.PREFETCH_MAX_OBJECT_SIZE);
    if (name == null
        || catalog.bytes(id) > maxBytes
        || Urls.hasQuery(name.url())
        || !Fetcher.canFetch(name.url())
        || objects.rules().exceptionFor(name, catalog.bodyBytes(id)) != null
        || !AccessLogLine.canName(name)) {
      return null;
    }
    return new Fetch(
        worker,
        name.url(),
        OwnFetch.PREFETCH.headerLine()
            + VaryMarks.headerLines(name.varyMark(), AccessLogLine::carries),
        maxBytes);
  }

  /** Whether Squid has stored it, it is gone only for want of room, and nobody is fetching it. */
  private boolean wasPushedOut(int id) {
    return catalog.state(id) == State.ABSENT
        && catalog.is(id, Flag.EVER_STORED)
        && !catalog.is(id, Flag.MARKER)
        && !catalog.is(id, Flag.JUDGED)
        && switch (catalog.cause(id)) {
          case EVICTED, REMOVED_BY_SQUID, VANISHED, REFUSED, DISK_FULL -> true;
          default -> false;
        };
  }

  private @Nullable ObjectName nameAt(int id) {
    return id == IdList.NONE ? null : catalog.name(id);
  }
}
