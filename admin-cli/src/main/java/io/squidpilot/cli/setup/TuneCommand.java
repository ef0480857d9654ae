package io.squidpilot.cli.setup;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.cli.study.LogOptions;
import io.squidpilot.cli.terminal.Terminal;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.tune.Analysis;
import io.squidpilot.engine.tune.Bodies;
import io.squidpilot.engine.tune.ResourceTable;
import io.squidpilot.engine.tune.Sighting;
import io.squidpilot.engine.tune.TuneFinding;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.config.Config;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "tune",
    description =
        "Finds the misses that more disk would not cure, such as large objects, signed links and"
            + " mirrors, and changes squid.conf to cure them.",
    footer = {
      "%nExamples:",
      "  squidpilot tune",
      "  squidpilot tune /var/log/squid/access.log",
      "  sudo squidpilot tune --apply safe",
      "  sudo squidpilot tune --undo"
    })
final class TuneCommand extends EditCommand {
  private static final String SAFE = "safe";
  private static final long LOG_TABLE_BYTES = 64 << 20;

  @Parameters(
      paramLabel = "LOG",
      description = "Study these access logs, and not the service's traffic. Nothing is fetched.")
  private List<Path> logs = List.of();

  @Option(
      names = "--logformat",
      paramLabel = "CODES",
      description = "The %% codes of the logs' logformat line, as for analyze.")
  private @Nullable String format;

  @Option(
      names = "--apply",
      paramLabel = "ID|safe",
      split = ",",
      description = "Make the change of a finding, or all that are marked safe.")
  private List<String> toApply = List.of();

  @Option(
      names = "--undo",
      paramLabel = "ID",
      arity = "0..1",
      fallbackValue = "",
      description = "Take back one change, or all.")
  private @Nullable String toUndo;

  @Option(
      names = "--fetch-limit",
      paramLabel = "SIZE",
      description = "Take at most so much from origins to compare bodies. Default: 6MiB.")
  private String fetchLimit = "6MiB";

  @Option(names = "--json", description = "Print the findings as JSON.")
  private boolean json;

  @Override
  public Integer call() {
    boolean changes = !toApply.isEmpty() || toUndo != null;
    if (Stream.of(!logs.isEmpty(), !toApply.isEmpty(), toUndo != null)
                .filter(given -> given)
                .count()
            > 1
        || (changes && json)) {
      throw new BadInputException(
          "--apply and --undo go with neither each other, --json nor a LOG. Give one.");
    }
    if (toUndo != null) {
      return undo(toUndo);
    }
    if (changes) {
      return apply();
    }
    Tuning report =
        logs.isEmpty()
            ? study(attachedConf(config().load()), Units.parseBytes(fetchLimit))
            : studyLogs();
    if (json) {
      out().println(Json.writePretty(report));
    } else {
      TuneText.print(report, out());
    }
    return ExitCode.OK;
  }

  /** squid.conf is not needed to list findings, and the default one may be another Squid's. */
  private Optional<ConfFile> attachedConf(Config config) {
    try {
      return Optional.of(new ConfFile(squidConf()))
          .filter(file -> TuneFit.feeds(file.conf(), config));
    } catch (BadInputException e) {
      if (!squidConf().equals(SquidConf.DEFAULT_FILE)) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private Tuning study(Optional<ConfFile> file, long fetchBytes) {
    file.ifPresent(
        known ->
            config()
                .client()
                .ask(Tuning.TRACK, new Tuning.InForce(new TuneFiles(known).applied(known))));
    SquidConf conf = file.map(ConfFile::conf).orElse(SquidConf.STOCK);
    long objectLimit = file.isPresent() ? TuneFit.objectLimit(conf) : 0;
    Tuning report =
        config().client().ask(Tuning.STUDY, new Tuning.Question(objectLimit, fetchBytes));
    report.warnings().forEach(warning -> Terminal.warn(err(), warning));
    return new Tuning(
        report.requests(),
        report.originBytes(),
        report.fetchedBytes(),
        report.findings().stream().map(finding -> TuneFit.fit(finding, conf)).toList(),
        report.applied(),
        report.warnings());
  }

  private Tuning studyLogs() {
    ResourceTable table = new ResourceTable(LOG_TABLE_BYTES);
    Path conf = squidConf().equals(SquidConf.DEFAULT_FILE) ? null : squidConf();
    LogOptions.of(logs, format, conf)
        .read(err(), row -> Optional.ofNullable(Sighting.of(row)).ifPresent(table::add));
    ResourceTable.Snapshot traffic = table.snapshot();
    long objectLimit =
        conf == null
            ? Math.max(Analysis.Store.DEFAULT_OBJECT_LIMIT, traffic.largestHit())
            : TuneFit.objectLimit(SquidConf.read(conf));
    var store = new Analysis.Store(objectLimit, Analysis.Store.UNKNOWN_DISK, 0);
    List<TuneFinding> findings =
        Analysis.of(traffic, store, Analysis.History.NONE, Bodies.NONE).stream()
            .map(
                each ->
                    each.applicable()
                        ? each.withheld(
                            each.risk() + " Attach squidpilot to have it applied and measured.")
                        : each)
            .toList();
    return new Tuning(traffic.requests(), traffic.originBytes(), 0, findings, List.of(), List.of());
  }

  private int apply() {
    Config config = config().load();
    ConfFile file = new ConfFile(squidConf());
    if (!TuneFit.feeds(file.conf(), config)) {
      throw new BadInputException(
          file.path()
              + " has none of this service's lines. Run 'squidpilot attach', or name the file with"
              + " --squid-conf.");
    }
    // More evidence could change a finding, and with it the ID that the operator has read.
    boolean byId = !toApply.contains(SAFE);
    List<TuneFinding> findings =
        study(Optional.of(file), byId ? 0 : Units.parseBytes(fetchLimit)).findings();
    List<TuneFinding> chosen =
        toApply.stream().flatMap(id -> choose(id, findings)).distinct().toList();
    if (chosen.isEmpty()) {
      out().println("No finding is marked safe. Nothing was changed.");
      return ExitCode.OK;
    }
    chosen.forEach(finding -> TuneText.print(finding, out()));
    out().println();
    return new TuneEdit(this, config, file)
        .change(
            TuneFit.add(
                new TuneFiles(file).applied(file),
                chosen.stream().map(TuneFinding::change).filter(Objects::nonNull).toList()),
            true);
  }

  private static Stream<TuneFinding> choose(String id, List<TuneFinding> findings) {
    if (id.equals(SAFE)) {
      return findings.stream().filter(TuneFinding::safe);
    }
    TuneFinding finding =
        findings.stream()
            .filter(each -> each.id().equals(id))
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "no finding has the ID "
                            + Printable.quote(id)
                            + " now. 'squidpilot tune' lists them."));
    if (!finding.applicable()) {
      throw new BadInputException(id + " is explained only. " + finding.risk());
    }
    return Stream.of(finding);
  }

  private int undo(String id) {
    ConfFile file = new ConfFile(squidConf());
    List<Tuning.Applied> applied = id.isEmpty() ? List.of() : new TuneFiles(file).applied(file);
    List<Tuning.Applied> rest = applied.stream().filter(change -> !change.id().equals(id)).toList();
    if (!id.isEmpty() && rest.size() == applied.size()) {
      throw new BadInputException(
          "no applied change has the ID "
              + Printable.quote(id)
              + ". 'squidpilot tune' lists them.");
    }
    if (!TuneFiles.areIncludedIn(file.text())) {
      out().println(file.path() + " has none of tune's changes. Nothing was changed.");
      return ExitCode.OK;
    }
    return new TuneEdit(this, config().load(), file).change(rest, false);
  }
}
