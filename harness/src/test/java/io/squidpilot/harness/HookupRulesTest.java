package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.SQUIDS;
import static io.squidpilot.harness.Scenarios.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.IcapService;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the hook-up's rules make a real Squid do. A plain ICAP service stands in for ours. */
final class HookupRulesTest {
  private static final Pattern REQUESTS = Pattern.compile("client_http.requests = (\\d+)");

  private final List<String> asked = new CopyOnWriteArrayList<>();

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void onlyRepliesThatAVetoCanPayForPassIcap(String squid) {
    List<String> scanned = new CopyOnWriteArrayList<>();
    try (Rig rig = Scenarios.rig(squid);
        IcapService unused = standIn(rig);
        IcapService scanner = new IcapService(Ports.free(), scanned::add)) {
      rig.origin()
          .withHeaders("chunked", "Transfer-Encoding: chunked")
          .withHeaders("logged", "Vary: Accept-Encoding")
          .withHeaders("origin", "Vary: Origin")
          .withHeaders("language", "Vary: Accept-Encoding, Accept-Language");
      List<String> passing =
          List.of("/10000/a", "/3000000/a", "/100/language", "/100/origin", "/10000/logged");
      List<String> others =
          List.of("/0/a", "/9999/a", "/100/logged", "/50000/chunked", "/100/chunked-language");
      start(rig);

      for (String theirs : List.of("", scanner.squidLines())) {
        reconfigure(rig, theirs);
        String round = "?" + theirs.length();
        asked.clear();
        Stream.concat(passing.stream(), others.stream()).forEach(path -> rig.get(path + round));
        rig.client().send("GET", rig.origin().url("/50000/range" + round), "Range: bytes=0-99");
        rig.client().send("HEAD", rig.origin().url("/50000/head" + round));
        rig.client().send("GET", rig.origin().url("/absent"));

        assertThat(asked)
            .isEqualTo(passing.stream().map(path -> rig.origin().url(path + round)).toList());
      }
      assertThat(scanned).hasSize(passing.size() + others.size() + 3).doesNotHaveDuplicates();
    }
  }

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void nothingPassesIcapWhileRequestsMayBeCollapsed(String squid) {
    try (Rig rig = Scenarios.rig(squid);
        IcapService unused = standIn(rig)) {
      start(rig);
      rig.get("/50000/before");
      Path conf = rig.squid().configFile();
      Processes.write(conf, Processes.read(conf) + "collapsed_forwarding on\n");
      rig.squid().reconfigure();

      rig.get("/50000/after");

      assertThat(asked).containsExactly(rig.origin().url("/50000/before"));
      eventually(
          () ->
              assertThat(rig.squid().usedBytes())
                  .as("not a cached report")
                  .isEqualTo(2 * 13 * 4096));
    }
  }

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void housekeepingStaysOutOfSquidsCounters(String squid) {
    try (Rig rig = Scenarios.rig(squid);
        IcapService unused = standIn(rig)) {
      start(rig);
      rig.get("/100/a");
      long before = requests(rig);

      rig.holds("/100/a");
      rig.client().send("PURGE", rig.origin().url("/100/a"), "User-Agent: squidpilot");
      rig.get("/100/b");

      assertThat(requests(rig)).isEqualTo(before + 1);
    }
  }

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void whatNoRuleMatchesIsTreatedAsBefore(String squid) {
    String theirs = "acl kept urlpath_regex kept\ncache allow kept\n";
    try (Rig rig = Scenarios.rig(squid).squidLines(Rig.cacheDir(1) + theirs);
        IcapService unused = standIn(rig)) {
      // Pasted below the operator's rule, ours is the last of its list.
      rig.hookUp(UnaryOperator.identity());
      Path conf = rig.squid().configFile();
      Processes.write(conf, theirs + Processes.read(conf).replace(theirs, ""));
      rig.squid().start();
      assertThat(Stream.of("/100/kept", "/100/kept", "/100/other", "/100/other").map(rig::get))
          .containsExactly(false, true, false, false);

      // Without a rule of the operator's, Squid lets nobody in.
      Processes.write(conf, "http_port 127.0.0.1:" + rig.squid().port() + "\naccess_log none\n");
      String ours = rig.pilot().output("squid-conf", "--for", conf.toString());
      rig.squid().configure(Rig.cacheDir(1) + ours);
      Processes.write(
          conf, Processes.read(conf).replaceAll("http_access (allow localhost|deny all)\n", ""));
      rig.squid().reconfigure();
      assertThat(rig.client().send("GET", rig.origin().url("/100/kept")).status()).isEqualTo(403);
    }
  }

  private IcapService standIn(Rig rig) {
    return new IcapService(rig.pilot().port("icap"), asked::add);
  }

  private static void start(Rig rig) {
    rig.hookUp(UnaryOperator.identity());
    rig.squid().start();
  }

  private static void reconfigure(Rig rig, String theirs) {
    rig.squidLines(Rig.cacheDir(1) + theirs).hookUp(UnaryOperator.identity());
    rig.squid().reconfigure();
  }

  private static long requests(Rig rig) {
    String page =
        rig.client().send("GET", "/squid-internal-mgr/counters", "User-Agent: squidpilot").text();
    return REQUESTS
        .matcher(page)
        .results()
        .mapToLong(count -> Long.parseLong(count.group(1)))
        .sum();
  }
}
