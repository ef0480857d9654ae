package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.BLOCK;
import static io.squidpilot.harness.Scenarios.SQUIDS;
import static io.squidpilot.harness.Scenarios.awaitAgreement;
import static io.squidpilot.harness.Scenarios.blocks;
import static io.squidpilot.harness.Scenarios.count;
import static io.squidpilot.harness.Scenarios.eventually;
import static io.squidpilot.harness.Scenarios.fill;
import static io.squidpilot.harness.Scenarios.hit;
import static io.squidpilot.harness.Scenarios.rig;
import static io.squidpilot.harness.Scenarios.store;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Certificate;
import io.squidpilot.harness.rig.Origin;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.health.Counter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every kind of object that Squid stores must be one that we can count hits for, and purge. */
final class KeysTest {
  private static final String LRU = "policy = \"lru\"\n";
  private static final String GZIP = "Accept-Encoding: gzip, br";

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void variantsOfOneHeaderLeaveOneByOneAndTheMarkerLast(String squid) {
    try (Rig rig = rig(squid).withLateSweep().pilotLines(LRU).start()) {
      rig.origin().withHeaders("varied", "Vary: Accept-Encoding");
      checkVariants(rig, new String[] {GZIP}, new String[] {});
    }
  }

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void variantsOfSeveralHeadersNeedTheHelper(String squid) {
    try (Rig rig = rig(squid).withLateSweep().pilotLines(LRU + "purge_helper = true")) {
      // The checkout may lie where Squid's user cannot read.
      Processes.run(
          "install",
          "-m",
          "755",
          PrivatePilot.home().resolve("bin/squidpilot-store-id").toString(),
          rig.directory().toString());
      rig.pilot().start();
      rig.hookUp(
          lines ->
              lines.replaceAll("store_id_program .*", "store_id_program DIR/squidpilot-store-id"));
      rig.squid().start();
      rig.awaitAttached();
      rig.origin().withHeaders("varied", "Vary: Origin, Accept-Encoding");
      checkVariants(
          rig,
          new String[] {GZIP, "Origin: http://a.test"},
          new String[] {GZIP, "Origin: http://b.test"});
    }
  }

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void hitsOnAHeaderThatTheFeedLacksAreCreditedToTheUrl(String squid) {
    try (Rig rig = rig(squid).withLateSweep().pilotLines(LRU).start()) {
      rig.origin().withHeaders("varied", "Vary: X-Flavour");
      String path = blocks(10, "varied");
      store(rig, path, "X-Flavour: a/1");
      // No feed line names this variant, so it is ranked only once that line is overdue.
      eventually(() -> assertThat(rig.pilot().output("ls")).contains(" ranked "));
      fill(rig, "a", 15);
      hit(rig, path, "X-Flavour: a/1");
      fill(rig, "b", 15);
      assertThat(rig.holds(path, "X-Flavour: a/1")).isTrue();

      fill(rig, "c", 24);
      assertOnlyFillersAreLeft(rig);
    }
  }

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void oddObjectsAreFollowedAndPurged(String squid) {
    try (Rig rig = rig(squid).withLateSweep().pilotLines(LRU).start()) {
      rig.origin()
          .withHeaders("chunked", "Transfer-Encoding: chunked")
          .withHeaders("brief", "Cache-Control: max-age=1");
      for (String name :
          List.of(
              "q?a=b+c&d=%20",
              "a~b%20/[c]|d", "caf\u00e9\u00ff", "chunked", "ranged", "brief", "brief-changing")) {
        store(rig, blocks(2, name));
      }
      rig.client().send("HEAD", rig.origin().url(blocks(2, "head-only?x")));
      long hits = count(rig, Counter.HITS);
      assertThat(
              rig.client()
                  .send("GET", rig.origin().url(blocks(2, "ranged")), "Range: bytes=0-9")
                  .status())
          .isEqualTo(206);
      assertThat(rig.client().send("HEAD", rig.origin().url(blocks(2, "chunked"))).status())
          .isEqualTo(200);
      rig.awaitStatus(status -> status.count(Counter.HITS) == hits + 2);
      eventually(() -> assertThat(rig.get(blocks(2, "brief-changing"))).isFalse());
      hit(rig, blocks(2, "brief"));
      awaitAgreement(rig);
      assertThat(rig.pilot().status().catalog().objects()).isEqualTo(8);

      fill(rig, "a", 45);
      // What is being read in ranges is passed over for a minute.
      assertThat(rig.pilot().output("purge", rig.origin().url(blocks(2, "ranged"))))
          .contains("Purged 1 object");
      assertOnlyFillersAreLeft(rig);
    }
  }

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void mirrorsShareTheirStoreId(String squid) throws IOException {
    try (Rig rig =
        rig(squid)
            .pilotLines(LRU)
            .squidLines(
                Rig.cacheDir(1) + "store_id_program DIR/mirrors\nstore_id_children 1 startup=1")) {
      Path helper =
          Files.writeString(
              rig.directory().resolve("mirrors"),
              """
              #!/bin/sh
              while read -r url rest; do
                case $url in *mirror*) echo "OK store-id=http://mirrors.invalid/file?v=1" ;; *) echo ERR ;; esac
              done
              """);
      Files.setPosixFilePermissions(helper, PosixFilePermissions.fromString("rwxr-xr-x"));
      rig.start();
      store(rig, blocks(10, "mirror-1"));
      fill(rig, "a", 15);
      rig.client().send("GET", rig.origin().url(blocks(10, "mirror-2")));
      fill(rig, "b", 15);
      assertThat(rig.origin().fetches(blocks(10, "mirror-2"))).isZero();
      assertThat(rig.squid().holds("http://mirrors.invalid/file?v=1")).isTrue();

      // Commands take the URL that a client used, even one that Squid has not seen yet.
      String asked = rig.origin().url(blocks(10, "mirror-2"));
      assertThat(rig.pilot().output("why", asked)).contains("Stored");
      assertThat(rig.pilot().output("purge", asked)).contains("Purged 1 object");
      store(rig, blocks(10, "mirror-1"));
      assertThat(rig.pilot().output("purge", rig.origin().url("/unseen-mirror")))
          .contains("Purged 1 object");
      store(rig, blocks(10, "mirror-1"));

      fill(rig, "c", 24);
      assertOnlyFillersAreLeft(rig);
    }
  }

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void anAcceleratorIsSteeredThroughItsOwnPort(String squid) {
    try (Rig rig = rig(squid).pilotLines(LRU)) {
      rig.squidLines(
          Rig.cacheDir(1)
              + "cache_peer 127.0.0.1 parent "
              + rig.origin().port()
              + " 0 no-query no-digest no-netdb-exchange originserver\nnever_direct allow all");
      rig.hookUp(lines -> lines);
      Processes.write(
          rig.squid().configFile(),
          Processes.read(rig.squid().configFile()).replaceFirst("http_port .*", "$0 accel"));
      rig.pilot().start();
      rig.squid().start();
      rig.awaitAttached();
      assertThat(rig.client().send("GET", blocks(10, "page?q=1"), "Host: www.site.test").status())
          .isEqualTo(200);

      fill(rig, "a", 24);
      assertOnlyFillersAreLeft(rig);
    }
  }

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void bumpedHttpsIsPurgedInClearText(String squid) {
    try (Rig rig = rig(squid).pilotLines(LRU)) {
      String dir = rig.directory().toString();
      SSLContext tls = Certificate.createIn(rig.directory());
      int bumping = Ports.free();
      rig.squidLines(
              Rig.cacheDir(1)
                  + """
                  http_port 127.0.0.1:%d ssl-bump tls-cert=DIR/both.pem generate-host-certificates=off
                  tls_outgoing_options cafile=DIR/cert.pem
                  ssl_bump bump all
                  """
                      .formatted(bumping))
          .start();
      try (Origin secure = new Origin(tls.getServerSocketFactory())) {
        String url = "https://localhost:" + secure.port() + blocks(10, "secure?q=1");
        for (int i = 1; i <= 2; i++) {
          Processes.run(
              "curl",
              "-sSf",
              "--noproxy",
              "",
              "-o",
              "/dev/null",
              "--cacert",
              dir + "/cert.pem",
              "-x",
              "127.0.0.1:" + bumping,
              url);
          rig.awaitStatus(status -> status.count(Counter.STORED) == 1);
        }
        rig.awaitStatus(status -> status.count(Counter.HITS) == 1);

        fill(rig, "a", 24);
        assertThat(rig.squid().holds(url)).isFalse();
        assertOnlyFillersAreLeft(rig);
      }
    }
  }

  private static void checkVariants(Rig rig, String[] used, String[] unused) {
    String path = blocks(10, "varied?q=1");
    store(rig, path, used);
    store(rig, path, unused);
    fill(rig, "a", 15);
    hit(rig, path, used);
    fill(rig, "b", 15);
    assertThat(rig.holds(path, used)).isTrue();
    assertThat(rig.holds(path, unused)).isFalse();

    fill(rig, "c", 24);
    assertOnlyFillersAreLeft(rig);
  }

  /** By then everything else has been pushed out, down to the last block, by our purges. */
  private static void assertOnlyFillersAreLeft(Rig rig) {
    awaitAgreement(rig);
    Status status = rig.pilot().status();
    assertThat(status.catalog().bytes()).isEqualTo(22 * 10 * BLOCK);
    assertThat(status.catalog().objects()).isEqualTo(22);
    assertThat(status.catalog().unreachableBytes()).isZero();
    assertThat(
            status.count(Counter.PURGES_NOT_FOUND)
                + status.count(Counter.PURGES_REFUSED)
                + status.count(Counter.INTERNAL_ERRORS))
        .isZero();
  }
}
