package io.squidpilot.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** The licence texts of the bundled libraries: what each jar carries, and what it leaves out. */
final class Notices {
  private static final Pattern NOTICE =
      Pattern.compile("(?i)(.*/)?[^/]*(licen[sc]e|notice|copying)[^/]*(?<!\\.class)");
  private static final Set<String> OURS =
      Set.of("admin-cli", "icap-service", "policy-engine", "protocol");

  /** The jars that are under the Apache License and do not carry it. */
  private static final Pattern APACHE =
      Pattern.compile(
          "annotations|elsa|error_prone_annotations|failureaccess|fastutil-core|hash4j"
              + "|j2objc-annotations|jna|jspecify|jsr305|kotlin-stdlib|listenablefuture|lz4-java"
              + "|mapdb|netty-.*|picocli|tomlj");

  /**
   * A work whose licence names its owner.
   *
   * @param years "" if its notice has none
   * @param organization the name that the third clause of a BSD licence protects
   */
  private record Work(
      String jars,
      String name,
      String template,
      String years,
      String holder,
      String organization) {}

  private static final List<Work> WORKS =
      List.of(
          new Work("re2j", "RE2/J", "bsd_3", "2009", "The Go Authors", "Google Inc."),
          new Work(
              "jline-(terminal|native)",
              "JLine",
              "bsd_3",
              "2002-2023",
              "the original author(s)",
              "JLine"),
          new Work("progressbar", "progressbar", "mit", "2015-2020", "Tongfei Chen", ""),
          new Work("zstd-jni", "zstd-jni", "bsd_2", "2015-present", "Luben Karavelov", ""),
          new Work(
              "zstd-jni", "Zstandard", "bsd_3", "", "Meta Platforms, Inc. and affiliates", "Meta"),
          new Work("lz4-java", "LZ4", "bsd_2", "2011-2020", "Yann Collet", ""),
          new Work("jna", "libffi", "mit", "", "Anthony Green, Red Hat, Inc. and others", ""));

  private final Path templates;

  /** Takes the directory into which the jar of license-maven-plugin was unpacked. */
  Notices(Path unpacked) {
    this.templates = unpacked.resolve("META-INF/licenses");
  }

  /** The text for each library by its name. Throws if one has none. */
  Map<String, String> ofJarsIn(Path directory) throws IOException {
    Map<String, String> texts = new TreeMap<>();
    try (DirectoryStream<Path> jars = Files.newDirectoryStream(directory, "*.jar")) {
      for (Path jar : jars) {
        String name = jar.getFileName().toString().replace(".jar", "");
        if (!OURS.contains(name)) {
          String text = carriedBy(jar) + leftOutOf(name);
          if (text.isEmpty()) {
            throw new IllegalStateException(jar + " has no licence text. Add it to Notices.");
          }
          texts.put(name, text);
        }
      }
    }
    return texts;
  }

  private static String carriedBy(Path jar) throws IOException {
    StringBuilder text = new StringBuilder();
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        if (NOTICE.matcher(entry.getName()).matches()) {
          text.append(
              section(
                  entry.getName(), new String(zip.getInputStream(entry).readAllBytes(), UTF_8)));
        }
      }
    }
    return text.toString();
  }

  private String leftOutOf(String jar) throws IOException {
    StringBuilder text = new StringBuilder();
    if (APACHE.matcher(jar).matches()) {
      text.append(section(jar, Files.readString(templates.resolve("apache_v2/license.txt"))));
    }
    if (jar.equals("xz")) {
      text.append(section("XZ for Java", "Its licence is 0BSD, which asks for no notice.\n"));
    }
    for (Work work : WORKS) {
      if (jar.matches(work.jars())) {
        text.append(section(work.name(), licenceOf(work)));
      }
    }
    return text.toString();
  }

  private String licenceOf(Work work) throws IOException {
    return Files.readString(templates.resolve(work.template()).resolve("license.txt.ftl"))
        .replace("${copyright.years}, ", work.years().isEmpty() ? "" : work.years() + ", ")
        .replace("${copyright.holder}", work.holder())
        .replace("the ${organizationName}", work.organization());
  }

  private static String section(String title, String text) {
    return "==== " + title + "\n\n" + text.replace("\r", "") + "\n";
  }
}
