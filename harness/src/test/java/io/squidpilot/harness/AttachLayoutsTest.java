package io.squidpilot.harness;

import static io.squidpilot.harness.AttachTest.run;
import static io.squidpilot.harness.Scenarios.ONE_SQUID;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Datagrams;
import io.squidpilot.harness.rig.IcapService;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.PrivatePilot.Result;
import io.squidpilot.harness.rig.PrivateSquid;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.health.Counter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Attaching to Squids that are not set up the usual way. */
final class AttachLayoutsTest {
  private static final String SQUID = PrivateSquid.programs().get(0);

  @Test
  void anAcceleratorForOneSiteBesideAScannerGetsFreePorts() {
    List<String> scanned = new CopyOnWriteArrayList<>();
    try (Rig rig = Scenarios.rig();
        IcapService scanner = new IcapService(rig.pilot().port("icap"), scanned::add)) {
      rig.squid()
          .configure(
              Rig.cacheDir(1)
                  + scanner.squidLines()
                  + "cache_peer 127.0.0.1 parent %d 0 no-query no-digest originserver\n"
                      .formatted(rig.origin().port()));
      Path conf = rig.squid().configFile();
      Processes.write(
          conf, Processes.read(conf).replaceFirst("\n", " accel defaultsite=a.test no-vhost\n"));
      rig.squid().start();

      Result first = run(rig, SQUID, "attach", "--yes");
      assertThat(first.exitCode()).as(first.toString()).isEqualTo(1);
      assertThat(first.out())
          .contains("squid.proxy moves to a free port", "listen.icap moves", "attach again");
      rig.pilot().start();
      Result second = run(rig, SQUID, "attach", "--yes");

      assertThat(second.out()).as(second.err()).endsWith("Attached.\n");
      Scenarios.fill(rig, "a", 24);
      assertThat(Scenarios.count(rig, Counter.EVICTIONS)).isPositive();
      assertThat(scanned).contains("http://a.test" + Scenarios.blocks(10, "a23"));
    }
  }

  @Test
  void aSquidWithoutADiskIsToldOneStepAtATime() {
    try (Rig rig = Scenarios.rig().squidLines("").startSquidAlone()) {
      rig.pilot().start();
      String conf = rig.squid().configFile().toString();

      assertThat(rig.pilot().cli("doctor", "--squid-conf", conf).out())
          .containsOnlyOnce("failure")
          .contains("has none of squidpilot's lines")
          .containsOnlyOnce("cache_dir aufs");
      assertThat(run(rig, SQUID, "attach", "--yes").out())
          .containsOnlyOnce("cache_dir aufs")
          .contains("Attached.\nNothing is steered until Squid has a cache_dir.");
    }
  }

  @Test
  void aSquidWithoutAPidFileIsFoundBesideAnother() {
    try (Rig other = Scenarios.rig().start();
        Rig rig =
            Scenarios.rig().squidLines(Rig.cacheDir(1) + "pid_filename none\n").startSquidAlone()) {
      String conf = rig.squid().configFile().toString();
      assertThat(other.pilot().cli("attach", "--yes", "--squid-conf", conf).err())
          .contains("each Squid needs a service of its own");
      rig.pilot().start();

      Result result = run(rig, SQUID, "attach", "--yes");

      assertThat(result.out()).as(result.err()).endsWith("Attached.\n");
      assertThat(other.squid().log()).doesNotContain("Reconfiguring");
    }
  }

  @Test
  void aFileThatIsMountedByItselfIsWrittenInPlace() throws IOException {
    try (Rig rig = Scenarios.rig()) {
      rig.squid().configure(Rig.cacheDir(1));
      Path conf = rig.squid().configFile();
      String original = Processes.read(conf);
      String attach =
          """
          mount --bind -o "$3" "$0" "$0" && "$1/bin/squidpilot" attach -y --squid-conf "$0" -c "$2"
          echo "exit $?"
          """;

      List<String> outputs =
          Stream.of("ro", "rw")
              .map(
                  mode ->
                      Processes.inPrivateMounts(
                          attach, conf, PrivatePilot.home(), rig.pilot().configFile(), mode))
              .toList();

      assertThat(outputs.get(0)).contains("'squidpilot squid-conf --for FILE'", "exit 2");
      assertThat(outputs.get(1)).contains("exit 0");
      assertThat(Processes.read(conf)).contains("logformat squidpilot").endsWith(original);
      assertThat(AttachTest.backups(rig)).containsOnly(original);
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void whereAMarkCannotBePurgedTheHelperTakesOver(String squid) throws IOException {
    try (Rig rig =
        Scenarios.rig(squid)
            .squidLines(Rig.cacheDir(1) + "relaxed_header_parser off\n")
            .startSquidAlone()) {
      rig.origin().withHeaders("varied", "Vary: Accept-Encoding");
      rig.pilot().start();

      // The checkout may lie where Squid's user cannot read.
      String output =
          Processes.run(
              "sh",
              "-ec",
              """
              cp -r "$0/bin" "$1" && chmod -R a+rX "$1/bin" && ln -s "$0/admin-cli/target/lib" "$1"
              "$1/bin/squidpilot" attach -y --squid "$2" --squid-conf "$1/squid.conf" -c "$1/squidpilot.toml"
              """,
              PrivatePilot.home().toString(),
              rig.directory().toString(),
              squid);

      assertThat(output).contains("+ purge_helper = true").endsWith("Attached, with the helper.\n");
      DoctorTest.doctor(rig, 0).has("purge_test", "ok", "");
      Scenarios.awaitAgreement(rig);
      long before = rig.squid().usedBytes();
      Scenarios.store(rig, "/20000/varied", "Accept-Encoding: gzip");
      rig.pilot().output("purge", rig.origin().url("/20000/varied"));
      Scenarios.eventually(() -> assertThat(rig.squid().usedBytes()).isEqualTo(before));
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void theAdvisedOptionKeepsPurgesFromASibling(String squid) throws IOException {
    List<String> heard = new CopyOnWriteArrayList<>();
    int port = Ports.free();
    String peer = "cache_peer 127.0.0.1 sibling 9 %d no-query no-digest".formatted(port);
    String theirs = Rig.cacheDir(1) + "udp_incoming_address 127.0.0.1\nhtcp_port " + Ports.free();
    try (Datagrams unused = new Datagrams(port).onReceive(heard::add);
        Rig rig = Scenarios.rig(squid).squidLines(theirs + "\n" + peer + " htcp\n").start()) {
      DoctorTest.doctor(rig, 1).has("htcp", "failure", peer + " htcp=no-purge-clr");

      for (String option : List.of("htcp=no-purge-clr", "htcp")) {
        rig.squidLines(theirs + "\n" + peer + " " + option + "\n").hookUp(lines -> lines);
        rig.squid().reconfigure();
        String path = "/100/with-" + option;
        rig.get(path);
        assertThat(rig.client().send("PURGE", rig.origin().url(path)).status()).isEqualTo(200);
      }

      Scenarios.eventually(() -> assertThat(heard).anyMatch(clr -> clr.contains("with-htcp")));
      assertThat(heard).noneMatch(clr -> clr.contains("no-purge-clr"));
    }
  }

  @Test
  void aCacheDirBeyondItsDiskIsFound() throws IOException {
    try (Rig rig = Scenarios.rig()) {
      long megabytes = rig.directory().toFile().getTotalSpace() * 3 / 2 >> 20;
      rig.squidLines(Rig.cacheDir(Math.toIntExact(megabytes))).start();

      DoctorTest.doctor(rig, 0).has("disk_space", "warning", "cache_dir aufs " + rig.directory());
    }
  }
}
