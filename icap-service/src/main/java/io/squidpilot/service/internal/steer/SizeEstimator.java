package io.squidpilot.service.internal.steer;

import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.squid.AccessLogLine;
import java.util.stream.IntStream;

/** Estimates what an object takes on disk, which no log states. */
final class SizeEstimator {
  /** Squid's maximum_object_size unless the operator has set it. */
  private static final long DEFAULT_MAX_OBJECT_BYTES = 4 << 20;

  private static final int SWAP_HEADER_BYTES = 94;

  /** Roughly what Squid adds to a reply's headers on the way to the client. */
  private static final int ADDED_HEADER_BYTES = 90;

  private static final int MAX_SAMPLED_HEADER_BYTES = 8192;
  private static final double SMOOTHING = 0.02;

  private final Context context;
  private final SquidPoller squid;
  private double replyHeaderBytes = 250;
  private long largestStored;

  SizeEstimator(Context context, SquidPoller squid) {
    this.context = context;
    this.squid = squid;
    Catalog catalog = context.catalog();
    IntStream.range(0, catalog.idCount())
        .filter(catalog::isOnDisk)
        .mapToLong(catalog::bytes)
        .forEach(this::onStored);
  }

  long onDisk(int disk, int nameLength, long bodyBytes) {
    return squid.roundToBlocks(
        disk, SWAP_HEADER_BYTES + nameLength + (long) replyHeaderBytes + bodyBytes);
  }

  /** The body of a logged reply. */
  long bodyOf(AccessLogLine line) {
    return line.contentLength() >= 0
        ? line.contentLength()
        : Math.max(0, line.bytes() - (long) replyHeaderBytes);
  }

  /** Learns the usual size of reply headers from a miss. */
  void observe(AccessLogLine line) {
    long headers = line.bytes() - line.contentLength() - ADDED_HEADER_BYTES;
    if (line.contentLength() >= 0 && headers > 0 && headers < MAX_SAMPLED_HEADER_BYTES) {
      replyHeaderBytes += SMOOTHING * (headers - replyHeaderBytes);
    }
  }

  void onStored(long bytes) {
    largestStored = Math.max(largestStored, bytes);
  }

  /** Whether Squid is not known to store a body this large. */
  boolean isTooLarge(long bodyBytes) {
    long stated = context.get(Settings.MAX_OBJECT_SIZE);
    return bodyBytes > (stated > 0 ? stated : Math.max(DEFAULT_MAX_OBJECT_BYTES, largestStored));
  }
}
