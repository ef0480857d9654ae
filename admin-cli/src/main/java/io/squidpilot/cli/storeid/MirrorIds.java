package io.squidpilot.cli.storeid;

import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.internal.squid.CheckClient;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.Checks.Answer;
import io.squidpilot.service.internal.squid.Checks.Source;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.LongStream;

/**
 * Names a file that several mirrors have. What one mirror has sent is served for another only after
 * that one has confirmed it: a rule merely says where asking is worth while.
 */
final class MirrorIds {
  private static final int SAMPLE_BYTES = 1024;
  private static final int WHOLE_BYTES = 8 * SAMPLE_BYTES;

  /** With one sample in each of so many parts, no forgery of a third of a file can slip between. */
  private static final int PARTS = 6;

  /** What can be hashed well within the time for an answer. */
  private static final int MAX_HASHED_BYTES = 32 << 20;

  private static final int MAX_REMEMBERED = 20_000;
  private static final Duration RETRY = Duration.ofHours(1);

  /** What a mirror may take to answer, while its copy is not yet there to be compared. */
  private static final Duration FILLING = Duration.ofSeconds(10);

  /** From the worst to the best. */
  private enum Outcome {
    DIFFERENT,
    NO_RANGES,
    UNPROVEN,
    ORIGIN_DOWN,
    SAME
  }

  /** A range that a mirror has confirmed: the whole file, or one that no other mirror knows. */
  private record Proof(long start, int bytes, long length, String hash, String date) {
    boolean fits(Answer held) {
      return held.status() == 206 && held.length() == length && held.hash().equals(hash);
    }
  }

  /**
   * What one range has shown.
   *
   * @param digest the SHA-256 that the mirror states for the whole file, or ""
   */
  private record Sample(Outcome outcome, String hash, String digest) {
    Sample(Outcome outcome) {
      this(outcome, "", "");
    }
  }

  /**
   * The URL that last went to fill an entry.
   *
   * @param alone whether no other URL has ever been given the entry's ID
   */
  private record Filler(String asker, Instant at, boolean alone) {}

  private final Withdrawals withdrawals;
  private final Executor samplers;
  private final InstantSource clock;
  private final boolean onlyHelper;
  private final SecureRandom random = new SecureRandom();
  private final Recent<Proof> proofs = new Recent<>(MAX_REMEMBERED);
  private final Recent<Filler> fillers = new Recent<>(MAX_REMEMBERED);

  /** When a URL, or a whole host, is next worth asking. */
  private final Recent<Instant> retries = new Recent<>(MAX_REMEMBERED);

  /** With {@code onlyHelper}, no other process gives out these IDs. */
  MirrorIds(Withdrawals withdrawals, Executor samplers, InstantSource clock, boolean onlyHelper) {
    this.withdrawals = withdrawals;
    this.samplers = samplers;
    this.clock = clock;
    this.onlyHelper = onlyHelper;
  }

  Optional<String> idOf(HelperRequest request, Tuning.Applied rule, Checks squid)
      throws IOException {
    Question question = new Question(request, rule, squid);
    return question.mayShare() ? Optional.of(question.id) : Optional.empty();
  }

  /** With no copy stored, the asker's own origin fills the entry, unless another is about to. */
  private synchronized boolean mayFill(String entry, String asker) {
    Filler last = fillers.get(entry);
    boolean same = last == null || last.asker.equals(asker);
    if (last != null && !same && clock.instant().isBefore(last.at.plus(FILLING))) {
      return false;
    }
    fillers.put(entry, new Filler(asker, clock.instant(), last == null || (same && last.alone)));
    return true;
  }

  private synchronized boolean isAlone(String entry, String asker) {
    Filler last = fillers.get(entry);
    return onlyHelper && last != null && last.alone && last.asker.equals(asker);
  }

  private synchronized void noteSharing(String entry) {
    fillers.put(entry, new Filler("", Instant.EPOCH, false));
  }

  private boolean mustWait(String key) {
    Instant retry = retries.get(key);
    return retry != null && clock.instant().isBefore(retry);
  }

  /** Whether one request may have the shared entry. */
  private final class Question {
    private final String url;
    private final String headers;
    private final Tuning.Applied rule;
    private final Checks squid;
    private final String id;
    private final String entry;
    private final String asker;

    Question(HelperRequest request, Tuning.Applied rule, Checks squid) {
      this.url = request.url();
      this.headers = request.identity() + Checks.header("Accept-Encoding", request.encoding());
      this.rule = rule;
      this.squid = squid;
      this.id = rule.idOf(url, "");
      this.entry = CheckClient.hash(id);
      this.asker = CheckClient.hash(id, url, request.encoding());
    }

    boolean mayShare() throws IOException {
      if (mustWait(asker)) {
        return false;
      }
      if (isAlone(entry, asker)) {
        return true;
      }
      Proof proof = proofs.get(asker);
      Answer held =
          proof == null
              ? squid.head(Source.CACHE, id, headers)
              : squid.range(Source.CACHE, id, headers, proof.start, proof.bytes);
      if (held.status() == 504) {
        return !mustWait(Urls.authority(url)) && mayFill(entry, asker);
      }
      boolean proven = proof != null && proof.fits(held);
      // A copy with a new date has outlived what this mirror's own would have.
      if ((proof != null && proven && proof.date.equals(held.header("date")))
          || ask(held, proven)) {
        noteSharing(entry);
        return true;
      }
      return false;
    }

    private boolean ask(Answer held, boolean provenBefore) throws IOException {
      if (!held.hasContent() || held.length() <= 0 || mustWait(Urls.authority(url))) {
        proofs.remove(asker);
        return false;
      }
      return switch (compare(held)) {
        case SAME -> true;
        // What a mirror has confirmed stays available while it is down, as it would without us.
        case ORIGIN_DOWN -> provenBefore;
        case UNPROVEN -> postpone(asker);
        case NO_RANGES -> postpone(Urls.authority(url));
        case DIFFERENT -> {
          withdrawals.add(rule.domain());
          yield false;
        }
      };
    }

    private boolean postpone(String key) {
      retries.put(key, clock.instant().plus(RETRY));
      return false;
    }

    /** A file that was signed or stamped again differs only at one end, so both are sampled. */
    private Outcome compare(Answer held) throws IOException {
      int bytes = held.length() <= WHOLE_BYTES ? (int) held.length() : SAMPLE_BYTES;
      long last = held.length() - bytes;
      long[] places =
          LongStream.range(0, PARTS)
              .map(part -> (part * last + random.nextLong(last + 1)) / PARTS)
              .toArray();
      long secret = places[random.nextInt(PARTS)];
      List<CompletableFuture<Sample>> samples =
          LongStream.concat(LongStream.of(secret, 0, last), LongStream.of(places))
              .distinct()
              .mapToObj(
                  start ->
                      CompletableFuture.supplyAsync(() -> sample(held, start, bytes), samplers))
              .toList();
      Outcome worst =
          samples.stream()
              .map(sample -> sample.join().outcome)
              .min(Comparator.naturalOrder())
              .orElseThrow();
      if (worst != Outcome.SAME) {
        return worst;
      }
      Sample first = samples.get(0).join();
      Proof proof = new Proof(secret, bytes, held.length(), first.hash, held.header("date"));
      if (!first.digest.isEmpty() && held.length() <= MAX_HASHED_BYTES) {
        proof = new Proof(0, (int) held.length(), held.length(), first.digest, proof.date);
        // It may be the digest of something else, such as the file unpacked, so the rule stays.
        if (!proof.fits(squid.range(Source.CACHE, id, headers, 0, proof.bytes))) {
          return Outcome.UNPROVEN;
        }
      }
      proofs.put(asker, proof);
      return Outcome.SAME;
    }

    private Sample sample(Answer held, long start, int bytes) {
      try {
        Answer own = squid.range(Source.ORIGIN, url, headers, start, bytes);
        Outcome outcome = judgeHeaders(own, held);
        if (outcome != Outcome.SAME) {
          return new Sample(outcome);
        }
        if (own.status() != 206 && bytes < held.length()) {
          return new Sample(Outcome.NO_RANGES);
        }
        return new Sample(
            judgeSample(own, squid.range(Source.CACHE, id, headers, start, bytes)),
            own.hash(),
            StatedDigest.of(url, own));
      } catch (IOException e) {
        return new Sample(Outcome.ORIGIN_DOWN);
      }
    }

    private Outcome judgeSample(Answer own, Answer stored) {
      if (stored.status() != 206 || stored.read() != own.read()) {
        return Outcome.ORIGIN_DOWN;
      }
      if (!own.hash().equals(stored.hash())) {
        return Outcome.DIFFERENT;
      }
      boolean etagsAgree =
          !own.strongEtag().isEmpty() && own.strongEtag().equals(stored.strongEtag());
      return etagsAgree || !rule.change().validatorsAgree() ? Outcome.SAME : Outcome.UNPROVEN;
    }
  }

  private static Outcome judgeHeaders(Answer own, Answer held) {
    if (own.status() >= 500) {
      return Outcome.ORIGIN_DOWN;
    }
    if (own.status() == 416) {
      return Outcome.DIFFERENT;
    }
    if (!own.isPublic()
        || own.length() < 0
        || !held.header("content-encoding").equals(own.header("content-encoding"))) {
      return Outcome.UNPROVEN;
    }
    if (own.length() == held.length()) {
      return Outcome.SAME;
    }
    // Compressing one body twice need not give the same bytes.
    return own.header("content-encoding").isEmpty() ? Outcome.DIFFERENT : Outcome.UNPROVEN;
  }
}
