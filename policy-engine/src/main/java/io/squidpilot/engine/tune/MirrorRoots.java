package io.squidpilot.engine.tune;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Guesses where each mirror's copy of a tree begins, from files with one name and length.
 *
 * <p>Two URLs of a file give two roots: what is left when their common end is cut off. That can be
 * too shallow, as when {@code /debian/} meets {@code /pub/debian/} and a third mirror has the tree
 * at {@code /}. So whenever one URL of a pair lies below a deeper root, the other gets one too.
 */
final class MirrorRoots {
  private static final int MAX_COPIES = 12;
  private static final int MAX_ROUNDS = 4;

  private record Twins(String first, String second, int commonEnd) {
    String firstRoot() {
      return first.substring(0, first.length() - commonEnd);
    }

    String secondRoot() {
      return second.substring(0, second.length() - commonEnd);
    }
  }

  private final Set<String> roots = new HashSet<>();

  MirrorRoots(List<Resource> files, int neededFiles) {
    List<Twins> supported =
        Groups.by(twins(files).stream(), pair -> pair.firstRoot() + " " + pair.secondRoot())
            .values()
            .stream()
            .filter(pairs -> pairs.size() >= neededFiles)
            .flatMap(List::stream)
            .toList();
    boolean grown = true;
    for (int round = 0; grown && round < MAX_ROUNDS; round++) {
      grown = false;
      for (Twins pair : supported) {
        int tail =
            Math.min(pair.commonEnd, Math.min(tailLength(pair.first), tailLength(pair.second)));
        Twins deeper = new Twins(pair.first, pair.second, tail);
        grown |= roots.add(deeper.firstRoot());
        grown |= roots.add(deeper.secondRoot());
      }
    }
  }

  /** The deepest root above a URL. */
  @Nullable String rootOf(String url) {
    for (int slash = url.lastIndexOf('/'); slash >= 0; slash = url.lastIndexOf('/', slash - 1)) {
      if (roots.contains(url.substring(0, slash + 1))) {
        return url.substring(0, slash + 1);
      }
    }
    return null;
  }

  private int tailLength(String url) {
    String root = rootOf(url);
    return url.length() - (root == null ? 0 : root.length());
  }

  private static List<Twins> twins(List<Resource> files) {
    List<Twins> twins = new ArrayList<>();
    var named = files.stream().filter(file -> !file.fileName().isEmpty());
    for (List<Resource> copies :
        Groups.by(named, file -> file.fileName() + (file.reply.exact() ? " " + file.length() : ""))
            .values()) {
      for (int j = 1; j < Math.min(copies.size(), MAX_COPIES); j++) {
        for (Resource earlier : copies.subList(0, j)) {
          if (earlier.reply.hasLengthOf(copies.get(j).reply)) {
            twins.add(new Twins(earlier.url, copies.get(j).url, commonEnd(earlier, copies.get(j))));
          }
        }
      }
    }
    return twins;
  }

  /** The length of the whole segments with which both paths end. */
  private static int commonEnd(Resource a, Resource b) {
    String path = "/" + Groups.pathOf(a);
    String other = "/" + Groups.pathOf(b);
    int slash = 0;
    while (!other.endsWith(path.substring(slash))) {
      slash = path.indexOf('/', slash + 1);
    }
    return path.length() - slash - 1;
  }
}
