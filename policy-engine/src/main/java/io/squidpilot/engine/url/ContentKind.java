package io.squidpilot.engine.url;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The broad kind of an object. */
public enum ContentKind {
  OTHER(0, ""),
  HTML(1, "html htm xhtml shtml php asp aspx jsp"),
  IMAGE(2, "gif jpg jpeg png webp avif svg ico bmp tif tiff xbm"),
  AUDIO(3, "mp3 wav au aif aiff ogg flac m4a aac snd mid"),
  VIDEO(4, "mp4 mpg mpeg mov avi webm mkv m4s ts flv qt"),
  APPLICATION(5, "js json pdf ps zip gz tgz xz bz2 zst z tar jar deb rpm whl exe msi iso bin wasm");

  private static final ContentKind[] BY_CODE = values();
  private static final Map<String, ContentKind> BY_EXTENSION = new HashMap<>();

  /** The first prefix that fits a content type gives its kind. */
  private static final List<Map.Entry<String, ContentKind>> BY_TYPE =
      List.of(
          Map.entry("application/xhtml", HTML),
          Map.entry("application/", APPLICATION),
          Map.entry("image/", IMAGE),
          Map.entry("text/html", HTML),
          Map.entry("video/", VIDEO),
          Map.entry("audio/", AUDIO));

  static {
    for (ContentKind kind : BY_CODE) {
      Arrays.stream(kind.extensions.split(" ")).forEach(name -> BY_EXTENSION.put(name, kind));
    }
  }

  private final int code;
  private final String extensions;

  ContentKind(int code, String extensions) {
    this.code = code;
    this.extensions = extensions;
  }

  /** The number that stored state and models use for this kind. */
  public int code() {
    return code;
  }

  public static ContentKind ofCode(int code) {
    return BY_CODE[code];
  }

  /** The kind by content type or, where that is "" or "-", by the URL's extension. */
  public static ContentKind of(String contentType, String url) {
    if (contentType.indexOf('/') < 0) {
      return ofUrl(url);
    }
    for (Map.Entry<String, ContentKind> entry : BY_TYPE) {
      if (contentType.regionMatches(true, 0, entry.getKey(), 0, entry.getKey().length())) {
        return entry.getValue();
      }
    }
    return OTHER;
  }

  private static ContentKind ofUrl(String url) {
    String path = Urls.hasQuery(url) ? url.substring(0, url.indexOf('?')) : url;
    String extension = path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    return path.endsWith("/") ? HTML : BY_EXTENSION.getOrDefault(extension, OTHER);
  }
}
