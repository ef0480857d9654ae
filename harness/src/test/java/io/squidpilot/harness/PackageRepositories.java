package io.squidpilot.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.harness.rig.Sites;
import io.squidpilot.harness.rig.Sites.Page;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Just enough of three apt mirrors, a Python index, an npm registry and an image registry for the
 * real clients. Each index has its files' hashes, so the clients check every body.
 */
final class PackageRepositories {
  static final List<String> DEBS = List.of("alpha", "beta", "gamma", "delta");
  static final List<String> MODULES = List.of("left", "right");
  private static final List<String> ROOTS = List.of("/debian", "/pub/linux/debian", "");
  private static final String DOCKER = "application/vnd.docker.";

  final Sites sites =
      new Sites("apt0", "apt1", "apt2", "pypi", "npm", "tarballs", "registry", "layers");
  private String version = "";
  private long distinctBytes;

  String mirror(int index) {
    return sites.url("apt" + index, ROOTS.get(index));
  }

  /** Replaces every package, and returns their total length. */
  long publish(String next) throws IOException {
    version = next;
    distinctBytes = 0;
    publishDebs();
    publishWheel();
    MODULES.forEach(this::publishModule);
    publishImage();
    return distinctBytes;
  }

  private void publishDebs() {
    StringBuilder packages = new StringBuilder();
    for (String name : DEBS) {
      byte[] deb = content(name, 300_000 + 1000 * DEBS.indexOf(name));
      String path = "pool/main/%s/%1$s_%s_all.deb".formatted(name, version);
      packages.append(
          "Package: %s\nVersion: %s\nArchitecture: all\nFilename: %s\nSize: %d\nSHA256: %s\n\n"
              .formatted(name, version, path, deb.length, sha256(deb)));
      onEachMirror(path, Page.file(deb));
    }
    byte[] list = packages.toString().getBytes(UTF_8);
    onEachMirror(
        "dists/stable/main/binary-amd64/Packages", index("text/plain", packages.toString()));
    onEachMirror(
        "dists/stable/Release",
        index(
            "text/plain",
            "Suite: stable\nDate: Mon, 01 Jan 2024 00:00:00 UTC\nComponents: main\nArchitectures: amd64\nSHA256:\n %s %d main/binary-amd64/Packages\n"
                .formatted(sha256(list), list.length)));
  }

  private void onEachMirror(String path, Page page) {
    for (int i = 0; i < ROOTS.size(); i++) {
      sites.put(mirror(i) + "/" + path, page);
    }
  }

  /** It is over Squid's default limit of 4 MB. */
  private void publishWheel() throws IOException {
    String info = "heavy-" + version + ".dist-info/";
    Map<String, byte[]> files =
        Map.of(
            "heavy/weights.bin",
            content("wheel", 4_500_000),
            info + "METADATA",
            ("Metadata-Version: 2.1\nName: heavy\nVersion: " + version + "\n").getBytes(UTF_8),
            info + "WHEEL",
            "Wheel-Version: 1.0\nTag: py3-none-any\n".getBytes(UTF_8));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()));
        zip.write(file.getValue());
      }
    }
    String url = sites.url("pypi", "/files/heavy-" + version + "-py3-none-any.whl");
    sites.put(url, Page.file(bytes.toByteArray()));
    sites.put(
        sites.url("pypi", "/simple/heavy/"),
        index(
            "text/html",
            "<!DOCTYPE html><a href=\"%s#sha256=%s\">heavy</a>"
                .formatted(url, sha256(bytes.toByteArray()))));
  }

  private void publishModule(String name) {
    byte[] tarball = content(name, 400_000 + name.length());
    String path = "/%s/-/%1$s-%s.tgz".formatted(name, version);
    behindSignedLinks(sites.url("npm", path), sites.url("tarballs", "/store" + path), tarball);
    sites.put(
        sites.url("npm", "/" + name),
        index(
            "application/json",
            """
            {"name": "%s", "dist-tags": {"latest": "%s"}, "versions": {"%2$s": {"name": "%1$s",
             "version": "%2$s", "dist": {"tarball": "%s", "integrity": "sha256-%s"}}}}
            """
                .formatted(
                    name,
                    version,
                    sites.url("npm", path),
                    Base64.getEncoder().encodeToString(digest(tarball)))));
  }

  private void publishImage() {
    List<String> layers = new ArrayList<>();
    for (int i = 1; i <= 2; i++) {
      layers.add(blob("image.rootfs.diff.tar.gzip", content("layer" + i, i * 600_000)));
    }
    String config =
        blob(
            "container.image.v1+json",
            ("{\"os\": \"linux\", \"architecture\": \"amd64\", \"comment\": \"" + version + "\"}")
                .getBytes(UTF_8));
    String type = DOCKER + "distribution.manifest.v2+json";
    sites.put(sites.url("registry", "/v2/"), index("application/json", "{}"));
    sites.put(
        sites.url("registry", "/v2/base/manifests/latest"),
        index(
            type,
            "{\"schemaVersion\": 2, \"mediaType\": \"%s\", \"config\": %s, \"layers\": %s}"
                .formatted(type, config, layers)));
  }

  private String blob(String type, byte[] body) {
    String digest = sha256(body);
    behindSignedLinks(
        sites.url("registry", "/v2/base/blobs/sha256:" + digest),
        sites.url("layers", "/blobs/sha256/" + digest + "/data"),
        body);
    return "{\"mediaType\": \"%s\", \"size\": %d, \"digest\": \"sha256:%s\"}"
        .formatted(DOCKER + type, body.length, digest);
  }

  private void behindSignedLinks(String front, String store, byte[] body) {
    sites.protect(store, Page.file(body));
    sites.route(front, request -> Page.redirect(sites.sign(store)));
  }

  private byte[] content(String name, int length) {
    distinctBytes += length;
    return Sites.content(name + version, length);
  }

  private static Page index(String type, String text) {
    return new Page(
        200, Map.of("Content-Type", type, "Cache-Control", "max-age=0"), text.getBytes(UTF_8));
  }

  private static String sha256(byte[] body) {
    return HexFormat.of().formatHex(digest(body));
  }

  private static byte[] digest(byte[] body) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(body);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }
}
