package io.squidpilot.engine.simulation;

import org.jspecify.annotations.Nullable;

/**
 * How a cache_dir differs from an ideal cache.
 *
 * @param overheadBytes what is stored with each object, before rounding up to a block
 * @param fillPercent the share of the disk that may be used
 * @param sweep how Squid's own policies evict, or null if as promptly as the others
 */
public record DiskModel(
    long blockBytes,
    long overheadBytes,
    double fillPercent,
    long maxObjectBytes,
    @Nullable Sweep sweep) {
  static final DiskModel IDEAL = new DiskModel(1, 0, 100, Long.MAX_VALUE);

  public DiskModel(long blockBytes, long overheadBytes, double fillPercent, long maxObjectBytes) {
    this(blockBytes, overheadBytes, fillPercent, maxObjectBytes, null);
  }

  long capacity(long size) {
    return fillPercent == 100 ? size : Math.max(1, (long) (size * fillPercent / 100));
  }

  long footprint(long size) {
    long bytes = size + overheadBytes;
    return blockBytes == 1 ? bytes : (bytes + blockBytes - 1) / blockBytes * blockBytes;
  }
}
