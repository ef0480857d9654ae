package io.squidpilot.harness.demo;

import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.harness.rig.Sites;
import io.squidpilot.harness.rig.Sites.Page;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Invented build jobs, each of which takes packages from one of three mirrors, image layers through
 * signed links, a toolchain of over 4 MB, and a data set in ranges. Every body is checked.
 */
public final class BuildFarm implements AutoCloseable {
  public static final int MIRRORS = 3;
  private static final int PACKAGES = 8;
  private static final int LAYERS = 3;
  private static final int PIECE = 512 << 10;
  private static final List<String> ROOTS = List.of("/debian/", "/pub/linux/debian/", "/");

  private final Sites sites =
      new Sites("mirror0", "mirror1", "mirror2", "cdn", "tools", "data", "other");
  private final Rig rig;
  private int release;

  /** Gives the rig a disk, these further lines, and the hosts. */
  public BuildFarm(Rig rig, String squidLines) {
    this.rig = rig.squidLines(Rig.cacheDir(200) + sites.hostsLine(rig) + squidLines);
    publish();
  }

  public Sites sites() {
    return sites;
  }

  /** Replaces every file with a new version. */
  public void publish() {
    release++;
    for (int i = 0; i < PACKAGES; i++) {
      for (int mirror = 0; mirror < MIRRORS; mirror++) {
        sites.put(packageUrl(mirror, i), Page.file(packageBody(i)));
      }
    }
    IntStream.range(0, LAYERS).forEach(i -> sites.protect(layerUrl(i), Page.file(layerBody(i))));
    sites.put(toolchainUrl(), Page.file(toolchain()));
    sites.put(dataUrl(), Page.file(data()));
  }

  /** Runs so many jobs, and returns what the origins sent for them. */
  public long run(int jobs) {
    long before = sites.bytes();
    for (int job = 0; job < jobs; job++) {
      for (int i = 0; i < PACKAGES; i++) {
        fetch(packageUrl(job % MIRRORS, i), packageBody(i));
      }
      IntStream.range(0, LAYERS).forEach(i -> fetch(sites.sign(layerUrl(i)), layerBody(i)));
      fetch(toolchainUrl(), toolchain());
      byte[] data = data();
      for (int at = 0; at < data.length; at += PIECE) {
        fetch(
            dataUrl(),
            Arrays.copyOfRange(data, at, at + PIECE),
            "Range: bytes=" + at + "-" + (at + PIECE - 1));
      }
    }
    return sites.bytes() - before;
  }

  /** The length of one release's bodies, each counted once. */
  public long distinctBytes() {
    return IntStream.range(0, PACKAGES).map(i -> packageBody(i).length).sum()
        + IntStream.range(0, LAYERS).map(i -> layerBody(i).length).sum()
        + (long) toolchain().length
        + data().length;
  }

  /** Runs a command that edits the rig's squid.conf, and returns its output. */
  public String edit(String... command) {
    Stream<String> target =
        Stream.of(
            "--yes",
            "--squid",
            rig.squid().program(),
            "--squid-conf",
            rig.squid().configFile().toString());
    return rig.pilot().output(Stream.concat(Stream.of(command), target).toArray(String[]::new));
  }

  public String packageUrl(int mirror, int index) {
    return sites.url(
        "mirror" + mirror,
        ROOTS.get(mirror) + "pool/p%d/p%1$d_%d.0_all.deb".formatted(index, release));
  }

  public byte[] packageBody(int index) {
    return Sites.content("package" + release + index, 100_000 + 60_000 * index + release);
  }

  /** Without a signature. */
  public String layerUrl(int index) {
    return sites.url("cdn", "/blobs/sha256/%064x".formatted(release * LAYERS + index));
  }

  public byte[] layerBody(int index) {
    return Sites.content("layer" + release + index, 700_000 * (index + 1));
  }

  /** Throws unless Squid answers with this body. */
  public void fetch(String url, byte[] expected, String... headers) {
    Client.Reply reply = rig.client().send("GET", url, headers);
    if (!Arrays.equals(reply.body(), expected)) {
      throw new IllegalStateException("a wrong body for " + url + ": " + reply.head());
    }
  }

  @Override
  public void close() {
    sites.close();
  }

  private String toolchainUrl() {
    return sites.url("tools", "/dist/compiler-" + release + ".0.tar.xz");
  }

  private byte[] toolchain() {
    return Sites.content("toolchain" + release, 5 << 20);
  }

  private String dataUrl() {
    return sites.url("data", "/sets/corpus-" + release + ".bin");
  }

  private byte[] data() {
    return Sites.content("data" + release, 4 * PIECE);
  }
}
