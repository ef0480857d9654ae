package io.squidpilot.cli.setup;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose the form of the {@link Hookup}. */
final class HookupOptions {

  @Option(
      names = "--squid-version",
      paramLabel = "MAJOR",
      description = "Squid's major version, such as 4. Default: that of the installed Squid.")
  private @Nullable Integer version;

  @Option(
      names = "--no-icap",
      description = "Leave out ICAP. What should not be stored is then purged afterwards.")
  private boolean withoutIcap;

  Veto veto(SquidProgram squid) {
    return withoutIcap
        ? Veto.NONE
        : Veto.forVersion(version == null ? squid.majorVersion() : version);
  }
}
