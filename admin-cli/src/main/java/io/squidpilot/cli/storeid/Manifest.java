package io.squidpilot.cli.storeid;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Tuning;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;

/**
 * The changes that {@code tune} has applied, and what the helper needs to know of its Squid.
 *
 * @param workerPorts the port of each of Squid's workers, which may have separate caches
 * @param separator a random word that Squid puts after each URL, so that no URL with spaces can
 *     pass for the fields that follow
 * @param markDirectory where Squid's user can note a withdrawn rule, or ""
 * @param theirChildren how many processes of the operator's own helper may run
 * @param theirConcurrency how many requests each of them takes at once, or 0 without channels
 */
public record Manifest(
    int version,
    String proxyHost,
    List<Integer> workerPorts,
    String separator,
    String markDirectory,
    int theirChildren,
    int theirConcurrency,
    List<Tuning.Applied> changes) {
  public static final int VERSION = 1;

  /** Followed by a rule's domain, the name of the file that marks it as withdrawn. */
  public static final String MARK = "squidpilot-withdrawn-";

  private static final int MAX_BYTES = 16 << 20;

  /** The worker that one of Squid's process numbers stands for. */
  InetSocketAddress addressOf(long process) {
    int worker = (int) Math.min(Math.max(1, process), workerPorts.size()) - 1;
    return new InetSocketAddress(proxyHost, workerPorts.get(worker));
  }

  public static Manifest read(Path file) {
    try {
      Manifest manifest = Json.read(TextFiles.read(file, MAX_BYTES), Manifest.class);
      if (manifest.version == VERSION && manifest.changes != null && manifest.workerPorts != null) {
        return manifest;
      }
    } catch (IOException e) {
      throw new BadInputException(file + " is damaged. Run 'squidpilot tune --undo'.", e);
    }
    throw new BadInputException(
        file
            + " is not of version "
            + VERSION
            + ". Upgrade squidpilot, or run 'squidpilot tune --undo'.");
  }
}
