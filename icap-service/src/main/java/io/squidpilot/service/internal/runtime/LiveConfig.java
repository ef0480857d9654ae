package io.squidpilot.service.internal.runtime;

import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Mode;
import io.squidpilot.service.config.Setting;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.logging.LogProvider;

/** The configuration in force, which a reload replaces. */
public final class LiveConfig {
  private Config config;
  private boolean sharedStore;

  public LiveConfig(Config config) {
    this.config = config;
    LogProvider.setLevel(config.get(Settings.LOG_LEVEL));
  }

  public Config current() {
    return config;
  }

  /** Takes those keys of a new configuration that can change while the service runs. */
  public void adopt(Config next) {
    config = config.withLiveKeysOf(next);
    LogProvider.setLevel(config.get(Settings.LOG_LEVEL));
  }

  public <T> T get(Setting<T> setting) {
    return config.get(setting);
  }

  public boolean isObserving() {
    return get(Settings.MODE) == Mode.OBSERVE;
  }

  /** Says whether Squid's workers share their store, and so make one cache. */
  public void setSharedStore(boolean shared) {
    sharedStore = shared;
  }

  /** How many of Squid's processes serve clients. */
  public int processes() {
    return Math.max(1, get(Settings.WORKER_PORTS).size());
  }

  /** How many separate caches Squid has. */
  public int workers() {
    return sharedStore ? 1 : processes();
  }

  /** The worker that one of Squid's process numbers stands for. */
  public int workerOf(long process) {
    return process <= 1 ? 0 : (int) Math.min(process, workers()) - 1;
  }
}
