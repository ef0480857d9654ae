package io.squidpilot.service.internal.prefetch;

import io.squidpilot.engine.prefetch.Threshold;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.squid.SquidClient;
import io.squidpilot.service.internal.squid.SquidRequests;
import io.squidpilot.service.internal.steer.Context;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How busy the link and the proxy are, from the counters of Squid's cache manager. Unlike the
 * access log, those include downloads and tunnels that have not ended yet.
 */
final class LoadMonitor {
  private static final double BYTES_PER_MEGABIT = 125_000;

  /** From this share of the link or of the processor, clients get all that is left. */
  private static final double BUSY = 0.9;

  private static final double SMOOTHING = 0.5;

  private record Reading(long millis, double originBytes, double cpuSeconds) {}

  private final Context context;
  private @Nullable Reading latest;
  private boolean asking;
  private double link;
  private double proxy;

  LoadMonitor(Context context) {
    this.context = context;
  }

  static double linkBytesPerSecond(Context context) {
    return context.get(Settings.PREFETCH_LINK_MBIT) * BYTES_PER_MEGABIT;
  }

  boolean isKnown() {
    return latest != null;
  }

  boolean isBusy() {
    return link >= BUSY || proxy >= BUSY;
  }

  Threshold threshold() {
    return new Threshold(context.get(Settings.PREFETCH_EAGERNESS), link, proxy);
  }

  void measure() {
    if (!asking) {
      asking = true;
      context
          .squids()
          .get(0)
          .send(
              SquidRequests.manager("counters", context.get(Settings.MANAGER_PASSWORD)),
              this::onReply);
    }
  }

  /** Drops the figures while they are not being measured. */
  void forget() {
    latest = null;
    link = 0;
    proxy = 0;
    context.health().clear(Problem.LOAD_UNKNOWN);
  }

  private void onReply(SquidClient.Reply reply) {
    asking = false;
    Reading now =
        new Reading(
            context.clock().millis(),
            1024 * counter(reply.body(), "server.all.kbytes_in"),
            counter(reply.body(), "cpu_time"));
    boolean readable = reply.status() == 200 && now.originBytes >= 0 && now.cpuSeconds >= 0;
    context
        .health()
        .set(
            Problem.LOAD_UNKNOWN,
            !readable && reply.status() != 0,
            "Not prefetching: Squid's cache manager withholds its counters page. In"
                + " cachemgr_passwd, give it the same password as storedir.");
    if (readable && latest != null && now.millis > latest.millis) {
      double seconds = (now.millis - latest.millis) / 1000.0;
      link =
          smooth(
              link, (now.originBytes - latest.originBytes) / seconds / linkBytesPerSecond(context));
      proxy =
          smooth(proxy, (now.cpuSeconds - latest.cpuSeconds) / seconds / context.squids().size());
    }
    latest = readable ? now : null;
  }

  /** A sample is negative when Squid has restarted, and above 1 when the link is understated. */
  private static double smooth(double mean, double sample) {
    return mean + SMOOTHING * (Math.max(0, Math.min(1, sample)) - mean);
  }

  private static double counter(String page, String name) {
    Matcher value =
        Pattern.compile("(?m)^" + Pattern.quote(name) + " = (\\d+(\\.\\d+)?)").matcher(page);
    return value.find() ? Double.parseDouble(value.group(1)) : -1;
  }
}
