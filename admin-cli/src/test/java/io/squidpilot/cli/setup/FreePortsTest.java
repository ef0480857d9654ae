package io.squidpilot.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How attach changes squidpilot.toml. A semicolon here stands for a line's end. */
final class FreePortsTest {
  @TempDir private Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "# mine; | squid.worker_ports = [7];# mine;",
        "[squid] # it;#worker_ports = []; | [squid] # it;worker_ports = [7];#worker_ports = [];",
        "[squid];worker_ports = [1,;2] # two; | [squid];worker_ports = [7] # two;",
        "squid.worker_ports=[];mode = \"steer\" | squid.worker_ports=[7];mode = \"steer\"",
        "squid.swap_low = 80;[limits]; | squid.worker_ports = [7];squid.swap_low = 80;[limits];"
      })
  void aKeyIsSetWhereverItStands(String before, String after) throws IOException {
    Path file = write("squidpilot.toml", before);
    ConfigEdit edit = new ConfigEdit(file);

    edit.set(Settings.WORKER_PORTS, "[7]", "Because.");
    edit.save();
    assertThat(Files.readString(file)).isEqualTo(after.replace(';', '\n'));

    edit.undo();
    assertThat(Files.readString(file)).isEqualTo(before.replace(';', '\n'));
  }

  @Test
  void aKeyThatCannotBeSetIsNamed() throws IOException {
    ConfigEdit edit = new ConfigEdit(write("squidpilot.toml", "squid = { worker_ports = [] }"));

    assertThatThrownBy(() -> edit.set(Settings.WORKER_PORTS, "[7]", "Because."))
        .hasMessageStartingWith("Because. Set squid.worker_ports = [7] in ");
  }

  @ParameterizedTest
  @CsvSource({
    "icap_service av respmod_precache icap://127.0.0.1:1344/av, listen.icap",
    "icap_service av reqmod_precache bypass=0 icap://localhost/av, listen.icap",
    "icap_service av respmod_precache icap://127.0.0.1:13440/av, ''",
    "icap_service av respmod_precache icap://scanner.test:1344/av, ''",
    "http_port 1347, listen.web",
    "workers 3;cache_dir aufs /c${process_number} 9 1 1, squid.worker_ports",
    "workers 3;cache_dir rock /r 9, ''"
  })
  void portsThatSquidConfHasAUseForAreMoved(String theirs, String key) throws IOException {
    // While the service runs, whatever listens on its ports is the service.
    try (FileChannel lock = FileChannel.open(write("lock", ""), StandardOpenOption.WRITE)) {
      assertThat(lock.tryLock()).isNotNull();

      assertThat(String.join(" ", moved("", "http_port 3128;" + theirs, false))).isEqualTo(key);
    }
  }

  @Test
  void portsThatAnotherProgramHoldsAreMoved() throws IOException {
    try (ServerSocket other = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String address = " = \"127.0.0.1:" + other.getLocalPort() + "\"";

      assertThat(moved("listen.icap" + address, "http_port 3128", false)).contains("listen.icap");
      assertThat(moved("squid.proxy" + address, "http_port 80", false)).contains("squid.proxy");
      assertThatThrownBy(() -> moved("squid.proxy" + address, "http_port 80", true))
          .hasMessageContaining("each Squid needs a service of its own");
    }
  }

  private Iterable<String> moved(String toml, String theirs, boolean servesAnother)
      throws IOException {
    Path file = write("squidpilot.toml", "state_dir = \"" + directory + "\";" + toml);
    ConfigEdit edit = new ConfigEdit(file);
    FreePorts.choose(SquidConf.read(write("squid.conf", theirs)), edit, () -> servesAnother);
    return Config.load(file).needRestart(edit.result());
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name), text.replace(';', '\n'));
  }
}
