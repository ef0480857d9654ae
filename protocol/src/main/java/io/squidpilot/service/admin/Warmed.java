package io.squidpilot.service.admin;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.squidpilot.engine.url.Secrets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What became of one URL that was to be loaded into the cache.
 *
 * @param url as listed, but without a signature or token
 * @param bytes the body bytes that were read
 * @param reason why it is not stored, or ""
 */
public record Warmed(String url, Outcome outcome, long bytes, String reason) {
  public static final Operation<Question, Warmed> WARM =
      new Operation<>("warm", Question.class, Warmed.class);

  /** The most URLs in one question. */
  public static final int MAX_URLS = 1000;

  public Warmed {
    url = Secrets.redact(url);
  }

  /**
   * The URLs, with one byte in each char, in the order in which to fetch them.
   *
   * @param queries whether to fetch those that have a query
   * @param acceptEncoding the header to send, or null for the one that clients send most
   * @param proxyUser NAME:PASSWORD for a Squid that asks for them, or null
   */
  public record Question(
      List<String> urls,
      boolean queries,
      @Nullable String acceptEncoding,
      @Nullable String proxyUser) {
    public Question(List<String> urls, boolean queries, @Nullable String acceptEncoding) {
      this(urls, queries, acceptEncoding, null);
    }
  }

  /** The ways it can end. */
  public enum Outcome {
    @JsonProperty("stored")
    STORED,
    @JsonProperty("held")
    HELD,
    @JsonProperty("skipped")
    SKIPPED,
    @JsonProperty("failed")
    FAILED
  }
}
