package io.squidpilot.harness.rig;

import java.util.List;
import java.util.regex.Pattern;

/** Version 1 of the hook-up, as release 0.1.0 printed it for a Squid with an access log. */
public final class ReleasedHookup {
  private ReleasedHookup() {}

  /** The lines, with a service's ports in place of the default ones. */
  public static String lines(PrivatePilot pilot) {
    List<String> names = List.of("icap", "access_log", "store_log", "web");
    return Pattern.compile("\\b134([4-7])\\b")
        .matcher(
            Processes.read(
                PrivatePilot.home().resolve("harness/src/test/resources/hookup-version-1.conf")))
        .replaceAll(
            port -> Integer.toString(pilot.port(names.get(Integer.parseInt(port.group(1)) - 4))))
        .replace("_timeout 1 second", "_timeout 60 seconds");
  }
}
