package io.squidpilot.cli.setup;

import io.squidpilot.cli.command.ConfigOption;
import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.Printable;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "squid-conf",
    description =
        "Prints the lines to put above http_access in squid.conf. Needs neither Squid nor the"
            + " service.",
    footer = {
      "%nExamples:",
      "  squidpilot squid-conf",
      "  squidpilot squid-conf --for /etc/squid/squid.conf"
    })
final class SquidConfCommand implements Runnable {
  @Spec private CommandSpec spec;
  @Mixin private ConfigOption config;
  @Mixin private HookupOptions options;

  @Option(
      names = "--for",
      paramLabel = "SQUID_CONF",
      description = "Fit the lines to this configuration and its includes. Default: a stock Squid.")
  private @Nullable Path squidConf;

  @Option(
      names = "--offline",
      description = "Add the settings that keep cached copies served while origins are down.")
  private boolean offline;

  @Override
  public void run() {
    SquidConf existing = squidConf == null ? SquidConf.STOCK : SquidConf.read(squidConf);
    TuneFiles.requireUnneeded(config.load(), existing);
    String lines = Hookup.lines(config.load(), existing, options.veto(SquidProgram.installed()));
    spec.commandLine()
        .getOut()
        .print(offline ? lines + "\n" + OfflineHookup.lines(existing.withoutOurs(), false) : lines);
    lines
        .lines()
        .filter(line -> line.startsWith("# TO DO"))
        .forEach(
            line ->
                spec.commandLine()
                    .getErr()
                    .println("squidpilot:" + Printable.escape(line.substring(1))));
  }
}
