package io.squidpilot.cli.api;

import static org.assertj.core.api.Assertions.assertThat;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javassist.bytecode.AccessFlag;
import javassist.bytecode.ClassFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the supported types against the signatures that they were released with. */
final class ApiTest {
  private static final Path RELEASED =
      Path.of(System.getProperty("squidpilot.home"), "config/released-api.txt");
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  /** The server's side of the admin socket was in that package, but was never offered. */
  private static final Pattern SUPPORTED =
      Pattern.compile(
          "io\\.squidpilot\\.(engine\\..*|service\\.(Squidpilotd|config\\..*|health\\.Counter"
              + "|admin\\.(?!AdminServer|Answer).*))");

  @TempDir Path directory;

  @BeforeAll
  static void recordIfAsked() throws IOException {
    String build = System.getProperty("api.record");
    if (build != null) {
      Map<String, ClassFile> all = classesIn(build.equals("true") ? CLASS_PATH : build);
      Stream<String> lines =
          all.values().stream().filter(type -> isNeeded(type, all)).flatMap(Signatures::linesOf);
      String heading = "# Signatures of the last release, format 1. ApiTest writes this file.";
      Files.write(RELEASED, Stream.concat(Stream.of(heading), lines).toList());
    }
  }

  @Test
  void whatWasReleasedStillCompilesAndLinks() throws IOException {
    assertThat(breaks(classesIn(CLASS_PATH).values())).isEmpty();
  }

  @Test
  void aRemovedMethodOrTypeIsNoticed() throws IOException {
    Map<String, ClassFile> changed = classesIn(CLASS_PATH);
    changed
        .get("io.squidpilot.engine.url.Rule")
        .getMethods()
        .removeIf(method -> method.getName().equals("matches"));
    changed.remove("io.squidpilot.service.Squidpilotd");

    assertThat(breaks(changed.values()))
        .contains(
            "io.squidpilot.engine.url.Rule.matches: METHOD_REMOVED",
            "io.squidpilot.service.Squidpilotd: CLASS_REMOVED");
  }

  private List<String> breaks(Collection<ClassFile> current) throws IOException {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setNoAnnotations(true);
    // The baseline is complete in itself. The class path is only for other projects' types.
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    JApiCmpArchive before = archive("released", Signatures.classesOf(Files.readAllLines(RELEASED)));
    JApiCmpArchive after = archive("current", current);
    options.setOldClassPath(withLibraries(before));
    options.setNewClassPath(withLibraries(after));
    return new JarArchiveComparator(options)
        .compare(before, after).stream()
            .filter(type -> type.getOldClass().isPresent())
            .flatMap(ApiTest::breaksOf)
            .toList();
  }

  private static Stream<String> breaksOf(JApiClass type) {
    String name = type.getFullyQualifiedName();
    return Stream.of(
            describe(name, type),
            describe(name + "'s superclass", type.getSuperclass()),
            type.getInterfaces().stream()
                .flatMap(i -> describe(name + " as " + i.getFullyQualifiedName(), i)),
            type.getFields().stream().flatMap(f -> describe(name + "." + f.getName(), f)),
            type.getConstructors().stream().flatMap(c -> describe(name + "'s constructor", c)),
            type.getMethods().stream().flatMap(m -> describe(name + "." + m.getName(), m)))
        .flatMap(Function.identity());
  }

  private static Stream<String> describe(String name, JApiCompatibility element) {
    return element.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        .map(change -> name + ": " + change.getType());
  }

  private JApiCmpArchive archive(String name, Collection<ClassFile> types) throws IOException {
    Path jar = directory.resolve(name + ".jar");
    Signatures.writeJar(types, jar);
    return new JApiCmpArchive(jar.toFile(), name);
  }

  private static List<String> withLibraries(JApiCmpArchive archive) {
    return Stream.concat(
            Stream.of(archive.getFile().orElseThrow().toString()),
            Stream.of(CLASS_PATH.split(File.pathSeparator)))
        .toList();
  }

  /** A public type that is supported, or a hidden one from which such a type inherits. */
  private static boolean isNeeded(ClassFile type, Map<String, ClassFile> all) {
    return isOffered(type, all)
        || all.values().stream()
            .filter(
                heir ->
                    heir.getSuperclass().equals(type.getName())
                        || List.of(heir.getInterfaces()).contains(type.getName()))
            .anyMatch(heir -> isNeeded(heir, all));
  }

  private static boolean isOffered(ClassFile type, Map<String, ClassFile> all) {
    int dollar = type.getName().lastIndexOf('$');
    return AccessFlag.isPublic(type.getAccessFlags())
        && (dollar < 0 || isOffered(all.get(type.getName().substring(0, dollar)), all));
  }

  /** The classes of the supported packages, by name. */
  private static Map<String, ClassFile> classesIn(String classPath) throws IOException {
    Map<String, ClassFile> types = new TreeMap<>();
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      Path path = Path.of(entry);
      if (Files.isRegularFile(path)) {
        try (FileSystem jar = FileSystems.newFileSystem(path)) {
          collect(jar.getPath("/"), types);
        }
      } else {
        collect(path, types);
      }
    }
    return types;
  }

  private static void collect(Path root, Map<String, ClassFile> types) throws IOException {
    Path ours = root.resolve("io/squidpilot");
    try (Stream<Path> files = Files.isDirectory(ours) ? Files.walk(ours) : Stream.empty()) {
      for (Path file : files.filter(path -> path.toString().endsWith(".class")).toList()) {
        ClassFile type =
            new ClassFile(new DataInputStream(new ByteArrayInputStream(Files.readAllBytes(file))));
        if (SUPPORTED.matcher(type.getName()).matches()) {
          types.put(type.getName(), type);
        }
      }
    }
  }
}
