package io.squidpilot.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A SIGHUP would end most programs, so only a Squid's master may be taken for one. */
final class SquidProcessesTest {
  @ParameterizedTest
  @CsvSource({
    "/usr/sbin/squid --foreground -sYC, /etc/squid/squid.conf",
    "squid -n second -NYCf /b.conf, /b.conf",
    "/usr/sbin/squid-openssl -f/b.conf -d 1, /b.conf",
    "/lib/ld-linux-x86-64.so.2 --argv0 /opt/squid /opt/sbin/squid -f /b.conf, /b.conf",
    "(squid-1) --kid squid-1 -f /b.conf, ''",
    "/lib/ld-linux-x86-64.so.2 /opt/sbin/squid --kid squid-1 -f /b.conf, ''",
    "squid -k parse -f /b.conf, ''",
    "squid -Nz -f /b.conf, ''",
    "sudo squid -N -f /b.conf, ''",
    "tail -f /b.conf /var/log/squid, ''",
    "/usr/bin/squidpilot -f /b.conf, ''"
  })
  void theConfigurationIsReadFromTheCommandLine(String command, String conf) {
    assertThat(SquidProcesses.confOf(List.of(command.split(" "))).orElse("")).isEqualTo(conf);
  }
}
