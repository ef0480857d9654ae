package io.squidpilot.cli.setup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose the form of the {@link Hookup}. */
final class HookupOptions {
  private static final int ASSUMED_VERSION = 5;

  @Option(
      names = "--squid-version",
      paramLabel = "MAJOR",
      description = "Squid's major version, such as 4. Default: that of the installed Squid.")
  private @Nullable Integer version;

  @Option(
      names = "--no-icap",
      description = "Leave out ICAP. What should not be stored is then purged afterwards.")
  private boolean withoutIcap;

  Veto veto() {
    return withoutIcap
        ? Veto.NONE
        : Veto.forVersion(version == null ? installedVersion() : version);
  }

  private static int installedVersion() {
    for (String squid : List.of("squid", "/usr/sbin/squid")) {
      try (InputStream out =
          new ProcessBuilder(squid, "-v").redirectErrorStream(true).start().getInputStream()) {
        Matcher banner =
            Pattern.compile("Version (\\d{1,3})\\.").matcher(new String(out.readAllBytes(), UTF_8));
        if (banner.find()) {
          return Integer.parseInt(banner.group(1));
        }
      } catch (IOException e) {
        // Not installed there.
      }
    }
    return ASSUMED_VERSION;
  }
}
