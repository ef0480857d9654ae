package io.squidpilot.cli.storeid;

import io.squidpilot.engine.tune.Change;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.internal.squid.CheckClient;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.Checks.Answer;
import io.squidpilot.service.internal.squid.Checks.Source;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Names the body behind a link whose query keeps changing. The origin must accept this very link,
 * and what it shows of the body goes into the ID. So a new version, or a parameter that picks the
 * content after all, leads to an entry of its own.
 */
final class LinkIds {
  private static final int SAMPLE_BYTES = 1024;
  private static final int MAX_LINKS = 1000;
  private static final Pattern HASH = Pattern.compile("\\p{XDigit}{32}");

  /**
   * What an origin shows of a body.
   *
   * @param content a hash of its length and samples
   * @param labels the headers that a hit would repeat
   */
  private record View(String content, String labels) {}

  private record Link(HelperRequest request, String content) {}

  private final Withdrawals withdrawals;

  /** The latest link to each body. It is in memory only, as it holds signatures. */
  private final Recent<Link> latest = new Recent<>(MAX_LINKS);

  LinkIds(Withdrawals withdrawals) {
    this.withdrawals = withdrawals;
  }

  Optional<String> idOf(HelperRequest request, Tuning.Applied rule, Checks squid)
      throws IOException {
    Change change = rule.change();
    Optional<View> seen = view(request, change, squid);
    if (seen.isEmpty()) {
      return Optional.empty();
    }
    View view = seen.get();
    String shared = change.sharedPartOf(request.url());
    Link earlier =
        latest.put(CheckClient.hash(rule.domain(), shared), new Link(request, view.content));
    // If the earlier link has the new content too, the file was merely replaced.
    if (earlier != null
        && !earlier.content.equals(view.content)
        && !earlier.request.url().equals(request.url())
        && view(earlier.request, change, squid)
            .filter(now -> now.content.equals(earlier.content))
            .isPresent()) {
      withdrawals.add(rule.domain());
      return Optional.empty();
    }
    return Optional.of(rule.idOf(request.url(), view.content + view.labels));
  }

  private static Optional<View> view(HelperRequest request, Change change, Checks squid)
      throws IOException {
    Answer start = squid.range(Source.ORIGIN, request.url(), request.identity(), 0, SAMPLE_BYTES);
    if (!start.isPublic()) {
      return Optional.empty();
    }
    String validator = change.validatorsAgree() ? start.strongEtag() : "";
    String digest = StatedDigest.of(request.url(), start);
    String end = "";
    if (!HASH.matcher(validator).find() && digest.isEmpty()) {
      // An ETag of time and size is the same for files built together, and hex in a path may name
      // their commit. Archives end in a checksum.
      if (validator.isEmpty() && !change.hasDigests()) {
        validator = start.header("last-modified");
      }
      if (start.status() == 206 && start.length() > SAMPLE_BYTES) {
        Answer last =
            squid.range(
                Source.ORIGIN,
                request.url(),
                request.identity(),
                start.length() - SAMPLE_BYTES,
                SAMPLE_BYTES);
        if (last.status() != 206) {
          return Optional.empty();
        }
        end = last.hash();
      }
    }
    return Optional.of(
        new View(
            CheckClient.hash(Long.toString(start.length()), start.hash(), end),
            String.join(
                "\n",
                validator,
                digest,
                start.header("content-disposition"),
                start.header("content-type"),
                start.header("content-encoding"))));
  }
}
