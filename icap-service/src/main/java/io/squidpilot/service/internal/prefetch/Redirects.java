package io.squidpilot.service.internal.prefetch;

import io.squidpilot.engine.url.Urls;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Works out where a redirect leads. {@link java.net.URI} rejects too many that clients follow. */
final class Redirects {
  private static final Pattern SCHEME = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:");

  /** Squid trusts our address more than its clients', so no origin may send us to this machine. */
  private static final Pattern LOCAL =
      Pattern.compile(
          "(.*\\.)?localhost\\.?|(127|0|169\\.254)\\.[\\d.]+|\\d+|0x.*|\\[(:|0|fe80).*");

  private Redirects() {}

  /** The URL as Squid will log it, or null if it is not to be fetched. */
  static @Nullable String resolve(String from, String location) {
    String absolute = absolute(from, location.strip().split("#", 2)[0].replace(" ", "%20"));
    if (absolute.indexOf("://") < 1
        || absolute.length() > Urls.MAX_LENGTH
        || absolute.regionMatches(absolute.indexOf("://") + 3, "/", 0, 1)) {
      return null;
    }
    String url = Urls.normalize(absolute);
    return Fetcher.canFetch(url) && (!isLocal(url) || isLocal(from)) ? url : null;
  }

  private static boolean isLocal(String url) {
    return LOCAL.matcher(Urls.host(url)).matches();
  }

  private static String absolute(String from, String reference) {
    if (SCHEME.matcher(reference).lookingAt()) {
      return reference;
    }
    if (reference.startsWith("//")) {
      return from.substring(0, from.indexOf("//")) + reference;
    }
    int root = from.indexOf('/', from.indexOf("//") + 2);
    String path = from.substring(root).split("\\?", 2)[0];
    String own = reference.split("\\?", 2)[0];
    if (!own.isEmpty()) {
      path = own.startsWith("/") ? own : path.substring(0, path.lastIndexOf('/') + 1) + own;
    }
    return from.substring(0, root) + withoutDots(path) + reference.substring(own.length());
  }

  private static String withoutDots(String path) {
    Deque<String> kept = new ArrayDeque<>();
    for (String segment : path.substring(1).split("/", -1)) {
      if (segment.equals("..")) {
        kept.pollLast();
      } else if (!segment.equals(".")) {
        kept.add(segment);
      }
    }
    return "/" + String.join("/", kept);
  }
}
