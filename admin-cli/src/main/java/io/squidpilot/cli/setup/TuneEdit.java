package io.squidpilot.cli.setup;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.cli.storeid.Manifest;
import io.squidpilot.cli.terminal.Terminal;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.admin.AdminClient;
import io.squidpilot.service.admin.Operation;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.squid.CheckClient;
import io.squidpilot.service.internal.squid.Checks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Puts a set of changes into force as attach does: shown, parsed, checked, or else rolled back. */
final class TuneEdit {
  private static final Duration GREETING_TIME = Duration.ofSeconds(10);

  private final EditCommand command;
  private final Config config;
  private final ConfFile file;
  private final TuneFiles files;

  TuneEdit(EditCommand command, Config config, ConfFile file) {
    this.command = command;
    this.config = config;
    this.file = file;
    this.files = new TuneFiles(file);
  }

  /** Without {@code check} it needs no service, so that a change can always be taken back. */
  int change(List<Tuning.Applied> changes, boolean check) {
    Map<String, String> before = files.read();
    boolean purges = TuneFiles.areNeededToPurge(config, file.conf());
    Map<String, String> texts =
        changes.isEmpty() && !purges
            ? Map.of()
            : files.textsFor(TuneFit.manifest(changes, file.conf(), config), file.conf(), purges);
    String next =
        texts.isEmpty() ? TuneFiles.withoutIncludes(file.text()) : files.withIncludes(file.text());
    for (String name : List.of(TuneFiles.FIRST, TuneFiles.LAST)) {
      if (!before.getOrDefault(name, "").equals(texts.getOrDefault(name, ""))) {
        command.show(
            files.resolve(name), before.getOrDefault(name, ""), texts.getOrDefault(name, ""));
      }
    }
    if (!next.equals(file.text())) {
      command.show(file, next);
    }
    if (command.isDryRun()) {
      return ExitCode.OK;
    }
    if (!command.confirm()) {
      return ExitCode.NEGATIVE;
    }
    stage(texts, next, before);
    if (!command.squid().isRunning(file.path())) {
      command.out().println("Squid is not running, so this takes effect at its next start.");
    } else if (!command.reconfigureOrRollBack(
        file, () -> check ? examine(changes) : List.of(), () -> files.write(before))) {
      return ExitCode.NEGATIVE;
    }
    files.write(texts);
    removeMarks(file.conf(), changes);
    track(command, changes);
    report(changes, texts, check);
    return ExitCode.OK;
  }

  private void report(List<Tuning.Applied> changes, Map<String, String> texts, boolean check) {
    String hint = changes.isEmpty() ? "" : " 'squidpilot tune' shows what each change saves.";
    command.out().println(check ? "Applied." + hint : "Undone.");
    if (check
        && config.get(Settings.MAX_OBJECT_SIZE) > 0
        && texts.getOrDefault(TuneFiles.LAST, "").contains("maximum_object_size")) {
      Terminal.warn(
          command.err(),
          "set squid.max_object_size to the new maximum_object_size, and run 'squidpilot reload'.");
    }
  }

  /** Removes the helper's notes on withdrawn rules that have gone. */
  static void removeMarks(SquidConf conf, List<Tuning.Applied> remaining) {
    try (var marks =
        Files.newDirectoryStream(Path.of(TuneFit.markDirectory(conf)), Manifest.MARK + "*")) {
      for (Path mark : marks) {
        if (remaining.stream().noneMatch(rule -> mark.endsWith(Manifest.MARK + rule.domain()))) {
          Files.delete(mark);
        }
      }
    } catch (IOException e) {
      // A mark that stays is empty, and names a rule that cannot come back.
    }
  }

  /** Tells the service which changes remain. It purges what the others have shared. */
  static void track(EditCommand command, List<Tuning.Applied> remaining) {
    try {
      command.config().client().ask(Tuning.TRACK, new Tuning.InForce(remaining));
    } catch (AdminClient.UnavailableException | BadInputException e) {
      Terminal.warn(
          command.err(), "the service could not be told. Run 'squidpilot tune' once it runs.");
    }
  }

  /** Squid can parse the included files only in their place. Those to be removed stay for now. */
  private void stage(Map<String, String> texts, String next, Map<String, String> before) {
    try {
      files.write(texts.isEmpty() ? before : texts);
      file.tryOut(next, command.squid()::parse);
      if (!next.equals(file.text())) {
        command.save(file, next);
      }
    } catch (BadInputException e) {
      files.write(before);
      throw e.at("nothing was changed");
    }
  }

  private List<Finding> examine(List<Tuning.Applied> changes) {
    List<Finding> findings =
        new ArrayList<>(
            Doctor.examine(config, SquidConf.read(file.path()), command.config().client()));
    if (TuneFiles.areNeededToPurge(config, file.conf())
        || changes.stream().anyMatch(each -> each.change().kind().shares())) {
      findings.add(
          helperAnswers()
              ? Finding.ok("helper", "The StoreID helper answers.")
              : Finding.failure(
                  "helper",
                  "The StoreID helper does not answer. Squid's user must be able to run Java and"
                      + " read "
                      + files.resolve(TuneFiles.MANIFEST)
                      + ". See Squid's cache.log."));
    }
    return findings;
  }

  /** Only Squid's log shows what a helper has answered, so the service is asked what it saw. */
  private boolean helperAnswers() {
    String word = TuneFit.randomWord();
    try {
      new CheckClient(config.get(Settings.PROXY), GREETING_TIME)
          .get(Checks.Source.CACHE, Checks.GREET + word, "", 0);
    } catch (IOException e) {
      return false;
    }
    EditCommand.pause();
    return command
        .config()
        .client()
        .ask(Tuning.GREETING, new Operation.Nothing())
        .greeting()
        .equals(word);
  }
}
