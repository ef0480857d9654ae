package io.squidpilot.service.admin;

import io.squidpilot.engine.tune.Change;
import io.squidpilot.engine.tune.TuneFinding;
import io.squidpilot.engine.url.Secrets;
import io.squidpilot.service.internal.squid.CheckClient;
import java.util.List;

/**
 * What {@code tune} has found, and what its changes have done.
 *
 * @param requests the GETs and tunnels seen since the service started
 * @param fetchedBytes what this study took from origins to compare bodies
 */
public record Tuning(
    long requests,
    long originBytes,
    long fetchedBytes,
    List<TuneFinding> findings,
    List<Effect> applied,
    List<String> warnings) {
  public static final Operation<Question, Tuning> STUDY =
      new Operation<>("tune", Question.class, Tuning.class);

  /** Tells the service which changes are in force. It purges what a rule that has gone stored. */
  public static final Operation<InForce, InForce> TRACK =
      new Operation<>("tune-track", InForce.class, InForce.class);

  public static final Operation<Operation.Nothing, Heard> GREETING =
      new Operation<>("tune-greeting", Operation.Nothing.class, Heard.class);

  /**
   * What to study.
   *
   * @param objectLimit Squid's largest object, or 0 if squid.conf is not at hand
   * @param fetchLimit the bytes that may be taken from origins; with less than 0, no body is read
   */
  public record Question(long objectLimit, long fetchLimit) {}

  /**
   * A change in squid.conf.
   *
   * @param domain the host of the IDs that it shares, or "". Part of it is random, so that what was
   *     stored cannot be asked for once the change, and its access rule, are gone.
   * @param since epoch seconds
   */
  public record Applied(String id, Change change, String domain, long since) {
    private static final int MAX_TAIL = 200;

    /**
     * The shared ID of a covered URL. It ends as the URL's path does, for the operator's
     * refresh_pattern lines, but has no token and nothing that Squid would change in a request.
     *
     * @param print what the origin has shown of the body, or ""
     */
    public String idOf(String url, String print) {
      String site = "http://" + domain + "/";
      String tail = Secrets.redactPath(site + change.sharedTailOf(url)).substring(site.length());
      return site
          + CheckClient.hash(change.sharedPartOf(url), print)
          + "/"
          + tail.substring(Math.max(0, tail.length() - MAX_TAIL)).replaceAll("[^\\w.~+/-]", "_");
    }
  }

  /** All applied changes. */
  public record InForce(List<Applied> changes) {}

  /** The last greeting that the StoreID helper was seen to answer, or "". */
  public record Heard(String greeting) {}

  /**
   * What an applied change has done while the service watched.
   *
   * @param requests those that it made a difference to
   * @param withdrawn whether a contradiction has ended it
   * @param advice what to do about it, or ""
   */
  public record Effect(
      String id,
      String kind,
      String scope,
      long since,
      long requests,
      long savedBytes,
      long costBytes,
      boolean withdrawn,
      String advice) {}
}
