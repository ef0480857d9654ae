package io.squidpilot.service.internal.evict;

import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.internal.squid.AccessLogLine;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The origins that are down, judged by what Squid logs for their requests. */
public final class Outages {
  private static final Logger LOG = LoggerFactory.getLogger(Outages.class);
  private static final int MAX_ORIGINS = 10_000;
  private static final int FAILURES_TO_BE_DOWN = 3;
  private static final long FORGOTTEN_AFTER_SECONDS = 3600;

  /** An origin's unbroken run of failures. Times are epoch seconds. */
  public record Outage(String origin, long since, long latest, int failures) {
    boolean isCertain() {
      return failures >= FAILURES_TO_BE_DOWN;
    }
  }

  /** By host and port, the least recently failed first. */
  private final Map<String, Outage> failing = new LinkedHashMap<>();

  private int down;
  private boolean recovered;

  public List<Outage> current() {
    return failing.values().stream().filter(Outage::isCertain).toList();
  }

  boolean isDown(String url) {
    Outage outage = down == 0 ? null : failing.get(Urls.authority(url));
    return outage != null && outage.isCertain();
  }

  public void observe(AccessLogLine line) {
    boolean gatewayError =
        line.status() >= 502
            && line.status() <= 504
            && !line.requestCacheControl().contains("only-if-cached");
    if (line.tag().startsWith("TCP_REFRESH_FAIL")
        || (gatewayError && line.tag().startsWith("TCP_MISS"))) {
      onFailure(Urls.authority(line.storeUrl()), line.timeMillis() / 1000);
    } else if (!failing.isEmpty() && line.wentUpstream() && line.status() > 0) {
      end(failing.remove(Urls.authority(line.storeUrl())));
    }
  }

  /** Forgets origins that nobody asks for. Returns whether any outage ended since the last call. */
  boolean expire(long now) {
    for (Iterator<Outage> outages = failing.values().iterator(); outages.hasNext(); ) {
      Outage oldest = outages.next();
      if (now - oldest.latest() < FORGOTTEN_AFTER_SECONDS) {
        break;
      }
      outages.remove();
      end(oldest);
    }
    boolean any = recovered;
    recovered = false;
    return any;
  }

  private void onFailure(String origin, long now) {
    Outage before = failing.remove(origin);
    if (before == null && failing.size() >= MAX_ORIGINS) {
      return;
    }
    Outage outage =
        before == null
            ? new Outage(origin, now, now, 1)
            : new Outage(
                origin, before.since(), now, Math.min(before.failures(), 1_000_000_000) + 1);
    failing.put(origin, outage);
    if (outage.failures() == FAILURES_TO_BE_DOWN) {
      down++;
      LOG.debug("{} is down.", Printable.quote(origin));
    }
  }

  private void end(@Nullable Outage outage) {
    if (outage != null && outage.isCertain()) {
      down--;
      recovered = true;
    }
  }
}
