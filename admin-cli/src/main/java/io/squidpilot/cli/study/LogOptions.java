package io.squidpilot.cli.study;

import static java.util.Objects.requireNonNullElse;

import io.squidpilot.cli.conf.ConfLogs;
import io.squidpilot.cli.terminal.Terminal;
import io.squidpilot.engine.log.LogFormat;
import io.squidpilot.engine.log.LogReader;
import io.squidpilot.engine.log.LogRow;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The logs that a command reads. Mix it in to accept every form of log that the others do. */
public final class LogOptions {
  @Parameters(
      arity = "1..*",
      paramLabel = "LOG",
      description = "Access logs, plain or compressed, in any order; a directory; or - for stdin.")
  private List<Path> logs = List.of();

  @Option(
      names = "--logformat",
      paramLabel = "CODES",
      description =
          "The %% codes of the log's logformat line in squid.conf. The native, common and combined"
              + " formats need none.")
  private @Nullable String format;

  @Option(
      names = "--squid-conf",
      paramLabel = "FILE",
      description = "Take the logs' format from this squid.conf; simulate also takes the cache.")
  @Nullable Path squidConf;

  /** For a command that declares these options itself, since its logs are optional. */
  public static LogOptions of(List<Path> logs, @Nullable String format, @Nullable Path squidConf) {
    LogOptions options = new LogOptions();
    options.logs = logs;
    options.format = format;
    options.squidConf = squidConf;
    return options;
  }

  /** Passes on every row in the order of time, with a progress bar and warnings on {@code err}. */
  public LogReader.Summary read(PrintWriter err, Consumer<LogRow> consumer) {
    return read(err, consumer, upcoming -> {});
  }

  LogReader.Summary read(
      PrintWriter err, Consumer<LogRow> consumer, Consumer<List<LogRow>> preview) {
    LogReader reader =
        format == null
            ? new LogReader(
                logs, (squidConf == null ? ConfLogs.installed() : ConfLogs.of(squidConf))::formatOf)
            : new LogReader(logs, LogFormat.parse(format));
    LogReader.Summary summary;
    try (Progress progress = new Progress(err, "Reading", reader.totalBytes(), " MB")) {
      summary = reader.onProgress(progress).onPreview(preview).read(consumer);
    }
    summary.warnings().forEach(warning -> Terminal.warn(err, warning));
    return summary;
  }

  /** The logs' names without their directories, for a title. */
  String title() {
    Path first = requireNonNullElse(logs.get(0).getFileName(), logs.get(0));
    String name = first.toString().equals("-") ? "standard input" : first.toString();
    return logs.size() == 1 ? name : name + " and " + (logs.size() - 1) + " more";
  }
}
