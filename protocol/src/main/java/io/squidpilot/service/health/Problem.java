package io.squidpilot.service.health;

/** A condition that lasts until it is mended. */
public enum Problem {
  SQUID_UNREACHABLE("Squid answers."),
  NO_DISK("Squid has a disk cache."),
  ROCK_STORE("Every cache_dir can be steered."),
  WORKERS("Squid's workers match the configuration."),
  CACHE_UNREADABLE("Squid's cache directory is readable."),
  PURGING_PAUSED("Purging works again."),
  VARIANTS_UNPURGEABLE("All variants can be purged."),
  TABLE_LOST("The damaged table has been replaced."),
  MODEL_LOST("The damaged model has been replaced."),
  STATE_UNSAVED("The catalog is being saved again."),
  STATE_REBUILT("The catalog was rebuilt."),
  LOAD_UNKNOWN("Prefetching can measure the load again."),
  HEAP_SHORT("The heap has room again."),
  HOOKUP_OUTDATED("squidpilot's lines in squid.conf are up to date."),
  RULE_WITHDRAWN("No withdrawn rule of tune's is left in squid.conf."),
  SQUID_EVICTING("Squid no longer does the evicting."),
  SQUID_RESTARTING("Squid has stopped restarting.");

  private final String allClear;

  Problem(String allClear) {
    this.allClear = allClear;
  }

  /** What the log says when the problem has ended. */
  public String allClear() {
    return allClear;
  }
}
