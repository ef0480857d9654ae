package io.squidpilot.engine.tune;

import com.google.re2j.Pattern;
import java.util.stream.Stream;

/**
 * What a kind of path looks like.
 *
 * @param suffix how it ends, such as {@code .deb}; may be empty
 */
public record Shape(Mark mark, String suffix) {
  private static final Pattern EXTENSION = Pattern.compile("\\.[A-Za-z][A-Za-z0-9]{0,7}");

  private static final Pattern INDEX =
      Pattern.compile(
          "(^|/)(InRelease|Release|Packages|PACKAGES|Sources|Contents|Translation|Components|APKINDEX"
              + "|repodata|repomd|maven-metadata|index)([.-][^/]*)?$|SNAPSHOT|latest|nightly");

  /** What in a path suggests that its content never changes. The strongest comes first. */
  public enum Mark {
    DIGEST("[^?]*[0-9a-fA-F]{32}[^?]*", " with a digest in the path"),
    VERSIONED_NAME("([^?]*/)?[^/?]*[-_.v][0-9][^/?]*", " with a version in the name"),
    VERSIONED_DIRECTORY("[^?]*[0-9][.][0-9][^?]*", " with a version in the path"),
    NONE("[^?]*", "");

    private final String regex;
    private final Pattern pattern;
    private final String words;

    Mark(String regex, String words) {
      this.regex = regex;
      this.pattern = Pattern.compile(regex);
      this.words = words;
    }
  }

  /** The narrowest shape of a path that has no query. */
  static Shape of(String path) {
    String suffix = extensionOf(path);
    return Stream.of(Mark.values())
        .map(mark -> new Shape(mark, suffix))
        .filter(shape -> shape.matches(path))
        .findFirst()
        .orElse(new Shape(Mark.NONE, suffix));
  }

  static String extensionOf(String path) {
    String end = path.substring(Math.max(0, path.lastIndexOf('.')));
    return EXTENSION.matches(end) ? end : "";
  }

  /** Whether the name is one under which package repositories publish what changes. */
  static boolean isIndex(String path) {
    return INDEX.matcher(path).find();
  }

  /** The same, with no regard for versions. */
  Shape broad() {
    return mark == Mark.DIGEST ? this : new Shape(Mark.NONE, suffix);
  }

  boolean matches(String path) {
    return path.endsWith(suffix)
        && mark.pattern.matches(path.substring(0, path.length() - suffix.length()));
  }

  /** What {@link #matches}, as a POSIX extended expression. */
  String regex() {
    return mark.regex + Scope.quote(suffix);
  }

  String words() {
    return (suffix.isEmpty() ? "files" : suffix + " files") + mark.words;
  }
}
