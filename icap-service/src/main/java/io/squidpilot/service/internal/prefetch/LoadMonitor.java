package io.squidpilot.service.internal.prefetch;

import io.squidpilot.engine.prefetch.Threshold;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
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

  private final SquidGateway gateway;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private @Nullable Reading latest;
  private boolean asking;
  private double link;
  private double proxy;

  LoadMonitor(SquidGateway gateway, LiveConfig config, Scheduler scheduler, Health health) {
    this.gateway = gateway;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
  }

  static double linkBytesPerSecond(LiveConfig config) {
    return config.get(Settings.PREFETCH_LINK_MBIT) * BYTES_PER_MEGABIT;
  }

  boolean isKnown() {
    return latest != null;
  }

  boolean isBusy() {
    return link >= BUSY || proxy >= BUSY;
  }

  Threshold threshold() {
    return new Threshold(config.get(Settings.PREFETCH_EAGERNESS), link, proxy);
  }

  void measure() {
    if (!asking) {
      asking = true;
      gateway.load().whenComplete(this::onReply);
    }
  }

  /** Drops the figures while they are not being measured. */
  void forget() {
    latest = null;
    link = 0;
    proxy = 0;
    health.clear(Problem.LOAD_UNKNOWN);
  }

  private void onReply(SquidGateway.@Nullable Load load, @Nullable Throwable failure) {
    asking = false;
    Reading now =
        load == null
            ? new Reading(0, -1, -1)
            : new Reading(scheduler.millis(), load.originBytes(), load.cpuSeconds());
    boolean readable = now.originBytes >= 0 && now.cpuSeconds >= 0;
    boolean silent =
        failure != null
            && failure.getCause() instanceof SquidGateway.ManagerException e
            && e.status() == 0;
    health.set(
        Problem.LOAD_UNKNOWN,
        !readable && !silent,
        "Not prefetching: Squid's cache manager withholds its counters page. In"
            + " cachemgr_passwd, give it the same password as storedir.");
    if (readable && latest != null && now.millis > latest.millis) {
      double seconds = (now.millis - latest.millis) / 1000.0;
      link =
          smooth(
              link, (now.originBytes - latest.originBytes) / seconds / linkBytesPerSecond(config));
      proxy = smooth(proxy, (now.cpuSeconds - latest.cpuSeconds) / seconds / config.processes());
    }
    latest = readable ? now : null;
  }

  /** A sample is negative when Squid has restarted, and above 1 when the link is understated. */
  private static double smooth(double mean, double sample) {
    return mean + SMOOTHING * (Math.max(0, Math.min(1, sample)) - mean);
  }
}
