package io.squidpilot.service.internal.gateway;

/**
 * A GET that we want Squid to make.
 *
 * @param headers the line that marks it as ours and those that select a variant, each with its CRLF
 * @param maxBytes a larger body is abandoned
 */
public record Fetch(int worker, String url, String headers, long maxBytes) {
  /**
   * How a fetch ended.
   *
   * @param status the HTTP status, or 0 if there was no answer
   * @param fault why no whole body with status 200 was read, or ""
   * @param location where a redirect leads, or ""
   */
  public record Result(int status, long bytes, String fault, boolean tooLarge, String location) {
    public Result(int status, long bytes, String fault, boolean tooLarge) {
      this(status, bytes, fault, tooLarge, "");
    }

    public boolean isComplete() {
      return fault.isEmpty();
    }

    /** Whether the fault is the origin's as a whole, and not this URL's. */
    public boolean originFailed() {
      return !isComplete() && !tooLarge && (status <= 200 || status == 429 || status >= 500);
    }
  }
}
