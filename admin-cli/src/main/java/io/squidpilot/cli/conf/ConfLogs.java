package io.squidpilot.cli.conf;

import io.squidpilot.engine.log.LogFormat;
import io.squidpilot.engine.text.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The formats in which a squid.conf has Squid write its access logs. */
public final class ConfLogs {
  private final SquidConf conf;
  private final boolean named;

  private ConfLogs(SquidConf conf, boolean named) {
    this.conf = conf;
    this.named = named;
  }

  /** A configuration that the user has named, and that speaks for copies of its logs too. */
  public static ConfLogs of(Path file) {
    return new ConfLogs(SquidConf.read(file), true);
  }

  /**
   * This machine's configuration, if it can be read. It speaks only for the files that it names.
   */
  public static ConfLogs installed() {
    try {
      return new ConfLogs(SquidConf.read(SquidConf.DEFAULT_FILE), false);
    } catch (BadInputException e) {
      return new ConfLogs(SquidConf.STOCK, false);
    }
  }

  /** The format of a log. The built-in ones come last, for lines older than the configuration. */
  public LogFormat formatOf(Path log) {
    List<SquidConf.Directive> all = conf.withoutOurs().all("access_log");
    int longest = all.stream().mapToInt(line -> matchLength(line, log)).max().orElse(0);
    if (longest == 0 && !named) {
      return LogFormat.DETECT;
    }
    // A log that no line names may be any of them, so one that we cannot read is no error.
    return all.stream()
        .filter(line -> matchLength(line, log) == longest)
        .flatMap(line -> formatOf(line, longest > 0 && named).stream())
        .reduce(LogFormat::or)
        .orElse(LogFormat.DETECT)
        .or(LogFormat.DETECT);
  }

  /** The length of the file name in the line, if the log's name begins with it; else 0. */
  private int matchLength(SquidConf.Directive line, Path log) {
    Path absolute = log.toAbsolutePath().normalize();
    String actual = named ? String.valueOf(absolute.getFileName()) : absolute.toString();
    return line.argumentOfEach(0).stream()
        .map(place -> place.replace("\"", "").replaceFirst(named ? "^.*[:/]" : "^\\w+:", ""))
        .filter(actual::startsWith)
        .mapToInt(String::length)
        .max()
        .orElse(0);
  }

  private Optional<LogFormat> formatOf(SquidConf.Directive log, boolean required) {
    String name =
        log.arguments().stream()
            .filter(option -> option.startsWith("logformat="))
            .map(option -> option.substring("logformat=".length()))
            .findFirst()
            .orElse(log.argument(1));
    // Squid 7 ignores a second definition, and the earlier ones obey it.
    List<LogFormat> formats = new ArrayList<>();
    for (SquidConf.Directive line : conf.all("logformat")) {
      try {
        if (line.argument(0).equals(name)) {
          formats.add(0, LogFormat.parse(line.argument(1)));
        }
      } catch (BadInputException e) {
        if (required) {
          throw e.at(line.place());
        }
      }
    }
    return formats.stream().reduce(LogFormat::or);
  }
}
