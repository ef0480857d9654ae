package io.squidpilot.engine.tune;

import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Decides whether two URLs have one body. Equal length is never enough. */
final class Comparer {
  /** Unlike nginx's time and size, such an ETag depends on the content. */
  private static final Pattern HASH = Pattern.compile("\\p{XDigit}{32}");

  /** Beyond this, agreeing ETags and samples are preferred to a download. */
  private static final long SMALL_BYTES = 256 << 10;

  /** What is known of two bodies, and how. */
  enum Verdict {
    SAME_HASH("bodies hashed"),
    SAME_SAMPLES("agreeing ETags and sampled ranges"),
    SAME_DIGEST("a digest in the path or the ETag"),
    DIFFERENT("different"),
    /** Different, unless this origin's ETags are seen to change for one body. */
    OTHER_ETAG("other ETags"),
    UNKNOWN("unknown");

    final String words;

    Verdict(String words) {
      this.words = words;
    }

    boolean isSame() {
      return compareTo(DIFFERENT) < 0;
    }
  }

  private final Bodies bodies;

  Comparer(Bodies bodies) {
    this.bodies = bodies;
  }

  /** By the headers alone. They only vouch within one site: any other could copy them. */
  static Verdict byHeaders(Resource a, Resource b) {
    if (!a.reply.hasLengthOf(b.reply)) {
      return Verdict.DIFFERENT;
    }
    if (!a.base().equals(b.base()) || !a.reply.exact() || !b.reply.exact()) {
      return Verdict.UNKNOWN;
    }
    if (a.reply.hasOtherEtagThan(b.reply)) {
      return Verdict.OTHER_ETAG;
    }
    boolean digest =
        HASH.matcher(a.base()).find()
            || (a.reply.hasEtagOf(b.reply) && HASH.matcher(a.reply.etag()).find());
    return digest ? Verdict.SAME_DIGEST : Verdict.UNKNOWN;
  }

  /** By the copies that Squid holds, then by the headers, and then, if allowed, by fetching. */
  Verdict compare(Resource a, Resource b, boolean mayFetch) {
    if (!a.reply.hasLengthOf(b.reply)) {
      return Verdict.DIFFERENT;
    }
    Verdict verdict = by(bodies::hashHeld, a, b, Verdict.SAME_HASH);
    verdict = verdict == Verdict.UNKNOWN ? byHeaders(a, b) : verdict;
    if (verdict == Verdict.SAME_HASH || verdict == Verdict.DIFFERENT || !mayFetch) {
      return verdict;
    }
    if (verdict == Verdict.SAME_DIGEST) {
      // What looks like a digest may name a commit or a session.
      boolean refuted = by(bodies::hashSamples, a, b, verdict) == Verdict.DIFFERENT;
      return refuted ? Verdict.DIFFERENT : verdict;
    }
    Verdict fetched = byFetching(a, b);
    return fetched == Verdict.UNKNOWN ? verdict : fetched;
  }

  /** Samples can refute cheaply, but they prove only together with an ETag. */
  private Verdict byFetching(Resource a, Resource b) {
    if (a.length() > SMALL_BYTES) {
      Verdict sampled = by(bodies::hashSamples, a, b, Verdict.SAME_SAMPLES);
      if (sampled == Verdict.DIFFERENT || (sampled.isSame() && a.reply.hasEtagOf(b.reply))) {
        return sampled;
      }
    }
    return by(this::hashAnyhow, a, b, Verdict.SAME_HASH);
  }

  Bodies.Check check(Resource resource) {
    return bodies.check(targetOf(resource));
  }

  private Optional<String> hashAnyhow(Bodies.Target target) {
    return bodies.hashHeld(target).or(() -> bodies.hashFetched(target));
  }

  private static Verdict by(
      Function<Bodies.Target, Optional<String>> hash, Resource a, Resource b, Verdict same) {
    return hash.apply(targetOf(a))
        .flatMap(first -> hash.apply(targetOf(b)).map(first::equals))
        .map(equal -> equal ? same : Verdict.DIFFERENT)
        .orElse(Verdict.UNKNOWN);
  }

  private static Bodies.Target targetOf(Resource resource) {
    return new Bodies.Target(
        resource.url, resource.reply.encoding(), resource.reply.etag(), resource.length());
  }
}
