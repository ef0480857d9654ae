package io.squidpilot.cli.study;

import io.squidpilot.cli.conf.ConfStore;
import io.squidpilot.engine.simulation.DiskModel;
import io.squidpilot.engine.simulation.Sweep;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.trace.Rules;
import io.squidpilot.engine.url.ExceptionTable;
import io.squidpilot.engine.url.Rule;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that make a simulated cache behave like a real cache_dir. */
final class DiskOptions {
  private static final long MAX_BLOCK_BYTES = 1 << 30;
  private static final int MAX_RATE = 1_000_000;

  /** The service keeps the disk this many points under cache_swap_low. */
  private static final double HEADROOM_POINTS = 0.5;

  /** A file holds Squid's metadata and the URL. Squid's own sizes include the reply headers. */
  private static final long METADATA_BYTES = 100;

  private static final long HEADER_BYTES = 200;

  @Option(
      names = "--block-size",
      paramLabel = "SIZE",
      description = "Round each object up to this, as a file system does; usually 4KiB.")
  private @Nullable String block;

  @Option(
      names = "--overhead",
      paramLabel = "SIZE",
      description = "Add this to each object before rounding, for the headers stored with it.")
  private @Nullable String overhead;

  @Option(
      names = "--fill",
      paramLabel = "PERCENT",
      description = "Use only this share of each size; Squid starts to evict at 90. Default: 100.")
  private @Nullable String fill;

  @Option(
      names = "--max-object-size",
      paramLabel = "SIZE",
      description = "Store nothing larger, like maximum_object_size. Default: no limit.")
  private @Nullable String maxObject;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description =
          "With --squid-conf, let N requests come between Squid's sweeps of each second. Default:"
              + " as logged.")
  private @Nullable String rate;

  @Option(
      names = "--except",
      paramLabel = "KIND=VALUE",
      description =
          "Never store what matches: query, or url=, host=, prefix=, regex=, type=, larger-than="
              + " or smaller-than= and a value. May be repeated.")
  private List<String> exceptions = new ArrayList<>();

  /** The options, with the store's settings or else an ideal cache's for those not given. */
  DiskModel disk(@Nullable ConfStore store, Rules rules) {
    if (store == null && rate != null) {
      throw new BadInputException("--rate paces Squid's own eviction, so it needs --squid-conf.");
    }
    DiskModel base =
        store == null ? new DiskModel(1, 0, 100, Long.MAX_VALUE) : diskOf(store, rules);
    return new DiskModel(
        block == null ? base.blockBytes() : Math.max(1, smallSize("--block-size", block)),
        overhead == null ? base.overheadBytes() : smallSize("--overhead", overhead),
        fill == null ? base.fillPercent() : Numbers.parse("--fill", fill, 1, 100),
        maxObject == null ? base.maxObjectBytes() : Units.parseBytes(maxObject),
        base.sweep());
  }

  private DiskModel diskOf(ConfStore store, Rules rules) {
    double pace = rate == null ? 0 : Numbers.parse("--rate", rate, 1, MAX_RATE);
    return new DiskModel(
        store.blockBytes(),
        METADATA_BYTES + (rules == Rules.SIMPLE ? HEADER_BYTES : 0),
        store.lowPercent() - HEADROOM_POINTS,
        store.maxObjectBytes(),
        store.swept() ? new Sweep(store.lowPercent(), store.highPercent(), pace) : null);
  }

  ExceptionTable exceptions() {
    return new ExceptionTable(exceptions.stream().map(DiskOptions::rule).toList());
  }

  private static long smallSize(String option, String text) {
    long bytes = Units.parseBytes(text);
    if (bytes > MAX_BLOCK_BYTES) {
      throw new BadInputException(option + " takes up to " + Units.bytes(MAX_BLOCK_BYTES) + ".");
    }
    return bytes;
  }

  private static Rule rule(String text) {
    String[] parts = text.split("=", 2);
    Rule.Kind kind = Choices.parse("exception", parts[0].replace('-', '_'), Rule.Kind.class);
    return new Rule(kind, parts.length == 2 ? parts[1] : "");
  }
}
