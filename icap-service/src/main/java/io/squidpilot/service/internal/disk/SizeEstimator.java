package io.squidpilot.service.internal.disk;

import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.squid.AccessLogLine;
import java.util.stream.IntStream;

/** Estimates what an object takes on disk, which no log states. */
public final class SizeEstimator {
  /** Squid's maximum_object_size unless the operator has set it. */
  private static final long DEFAULT_MAX_OBJECT_BYTES = 4 << 20;

  private static final int SWAP_HEADER_BYTES = 94;
  private static final int USUAL_BLOCK_BYTES = 4096;

  /** Roughly what Squid adds to a reply's headers on the way to the client. */
  private static final int ADDED_HEADER_BYTES = 90;

  private static final int MAX_SAMPLED_HEADER_BYTES = 8192;
  private static final double SMOOTHING = 0.02;

  private final SquidPoller squid;
  private final LiveConfig config;
  private double replyHeaderBytes = 250;
  private long largestStored;

  public SizeEstimator(Catalog catalog, SquidPoller squid, LiveConfig config) {
    this.squid = squid;
    this.config = config;
    IntStream.range(0, catalog.idCount())
        .filter(catalog::isOnDisk)
        .mapToLong(catalog::bytes)
        .forEach(this::onStored);
  }

  public long onDisk(int disk, int nameLength, long bodyBytes) {
    return squid.roundToBlocks(disk, fileBytes(nameLength, bodyBytes));
  }

  /** What of so many bytes on disk only fills the last block; 0 if the body is another one. */
  public int paddingOf(long diskBytes, int nameLength, long bodyBytes) {
    long padding = diskBytes - fileBytes(nameLength, bodyBytes);
    return padding > 0 && padding < USUAL_BLOCK_BYTES ? (int) padding : 0;
  }

  private long fileBytes(int nameLength, long bodyBytes) {
    return SWAP_HEADER_BYTES + nameLength + (long) replyHeaderBytes + bodyBytes;
  }

  /** The body of a logged reply. */
  public long bodyOf(AccessLogLine line) {
    return line.contentLength() >= 0
        ? line.contentLength()
        : Math.max(0, line.bytes() - (long) replyHeaderBytes);
  }

  /** Learns the usual size of reply headers from a miss. */
  public void observe(AccessLogLine line) {
    long headers = line.bytes() - line.contentLength() - ADDED_HEADER_BYTES;
    if (line.contentLength() >= 0 && headers > 0 && headers < MAX_SAMPLED_HEADER_BYTES) {
      replyHeaderBytes += SMOOTHING * (headers - replyHeaderBytes);
    }
  }

  public void onStored(long bytes) {
    largestStored = Math.max(largestStored, bytes);
  }

  /** Whether Squid is not known to store a body this large. */
  public boolean isTooLarge(long bodyBytes) {
    long stated = config.get(Settings.MAX_OBJECT_SIZE);
    return bodyBytes > (stated > 0 ? stated : Math.max(DEFAULT_MAX_OBJECT_BYTES, largestStored));
  }
}
