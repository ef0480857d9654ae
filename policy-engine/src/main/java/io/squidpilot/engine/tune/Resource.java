package io.squidpilot.engine.tune;

import io.squidpilot.engine.tune.Sighting.Reply;
import io.squidpilot.engine.tune.Sighting.Restriction;
import io.squidpilot.engine.tune.Sighting.Result;
import io.squidpilot.engine.url.Secrets;

/** What became of the requests for one URL. The URL may hold a signature: show only examples. */
public final class Resource implements Cloneable {
  private static final int FIXED_BYTES = 512;

  /** What a request can show, beyond a plain hit or miss. */
  enum Event {
    /** Any transfer from the origin. */
    FETCH,
    /** A range came from the origin. */
    RANGE,
    ABORT,
    /** An unchanged body came again while it was still on its way for another client. */
    OVERLAP,
    /** An unchanged body came again because the client insisted. */
    RELOAD,
    /** An unchanged body came again because Squid's copy had expired. */
    RESEND,
    /** An unchanged body came again for no such reason. */
    REFETCH,
    REVALIDATION,
    /** A hit without revalidation on a copy that was next found to have changed. */
    DOUBTFUL_HIT
  }

  private static final int EVENTS = Event.values().length;

  final String url;
  Reply reply;
  boolean tunnel;
  boolean changed;

  long lastMillis;

  private int[] counts = new int[EVENTS];
  private long[] bytes = new long[EVENTS];
  private long lastFetchMillis;
  private int uncheckedHits;

  Resource(String url, Reply reply) {
    this.url = url;
    this.reply = reply;
  }

  void record(Sighting sighting) {
    lastMillis = sighting.endMillis();

    switch (sighting.result()) {
      case HIT -> uncheckedHits++;
      case REVALIDATED -> {
        uncheckedHits = 0;
        add(Event.REVALIDATION, 0);
      }
      case TUNNELLED -> {
        tunnel = true;
        add(Event.FETCH, sighting.sent());
      }
      case FETCHED, RESENT, ABORTED -> onFetch(sighting);
    }
  }

  private void onFetch(Sighting sighting) {
    boolean whole = !sighting.partial() && sighting.result() != Result.ABORTED;
    boolean hadWhole = count(Event.FETCH) > count(Event.RANGE) + count(Event.ABORT);
    Reply fresh = sighting.reply();
    boolean differs = !fresh.hasLengthOf(reply) || fresh.hasOtherEtagThan(reply);
    if (differs && isComparable(fresh, whole && hadWhole)) {
      changed = true;
      counts[Event.DOUBTFUL_HIT.ordinal()] += uncheckedHits;
      bytes[Event.DOUBTFUL_HIT.ordinal()] += uncheckedHits * reply.length();
    }
    if (!whole) {
      add(sighting.partial() ? Event.RANGE : Event.ABORT, sighting.sent());
    } else if (hadWhole && !differs) {
      add(kindOfRepeat(sighting), sighting.sent());
    }
    add(Event.FETCH, sighting.sent());
    if (whole || fresh.exact()) {
      reply = fresh.atLeastAsRestrictedAs(reply);
    }
    lastFetchMillis = whole ? sighting.endMillis() : lastFetchMillis;
    uncheckedHits = 0;
  }

  private Event kindOfRepeat(Sighting sighting) {
    if (sighting.reload()) {
      return Event.RELOAD;
    }
    if (sighting.result() == Result.RESENT) {
      return Event.RESEND;
    }
    boolean overlaps = sighting.endMillis() - sighting.elapsedMillis() < lastFetchMillis;
    return overlaps ? Event.OVERLAP : Event.REFETCH;
  }

  private boolean isComparable(Reply fresh, boolean bothWhole) {
    return (bothWhole || (fresh.exact() && reply.exact()))
        && fresh.encoding().equals(reply.encoding());
  }

  private void add(Event event, long amount) {
    counts[event.ordinal()]++;
    bytes[event.ordinal()] += amount;
  }

  int count(Event event) {
    return counts[event.ordinal()];
  }

  long bytes(Event event) {
    return bytes[event.ordinal()];
  }

  long length() {
    return reply.length();
  }

  boolean hasQuery() {
    return url.indexOf('?') >= 0;
  }

  /** The URL without its parameters. */
  String base() {
    return Query.baseOf(url);
  }

  String fileName() {
    String base = base();
    return base.substring(base.lastIndexOf('/') + 1);
  }

  boolean isStorable() {
    return !tunnel && reply.restriction().isStorable() && !reply.vary().contains("*");
  }

  /** Whether a stored copy would ever be used: it is fresh for a while, or can be revalidated. */
  boolean isReusable() {
    return isStorable() && (reply.revalidatable() || reply.lifetime() > 0 || !reply.exact());
  }

  /** Whether the reply is the same for every client that the origin lets have it. */
  boolean isShareable() {
    return isStorable() && reply.restriction() == Restriction.NONE;
  }

  /** The URL with no value of its query, fit to be shown. */
  String example() {
    return Secrets.redactPath(base()) + (hasQuery() ? "?" + Query.of(url).outline() : "");
  }

  /** An upper estimate of the heap that this takes. */
  int weight() {
    return FIXED_BYTES
        + url.length()
        + reply.etag().length()
        + reply.vary().length()
        + reply.encoding().length();
  }

  @Override
  public Resource clone() {
    try {
      Resource copy = (Resource) super.clone();
      copy.counts = counts.clone();
      copy.bytes = bytes.clone();
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
