package io.squidpilot.engine.url;

import java.util.Arrays;
import java.util.HashMap;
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
    int slash = contentType.indexOf('/');
    if (slash < 0) {
      return ofUrl(url);
    }
    String type = contentType.toLowerCase(Locale.ROOT);
    return switch (type.substring(0, slash)) {
      case "text" -> type.startsWith("text/html") ? HTML : OTHER;
      case "image" -> IMAGE;
      case "audio" -> AUDIO;
      case "video" -> VIDEO;
      case "application" -> type.startsWith("application/xhtml") ? HTML : APPLICATION;
      default -> OTHER;
    };
  }

  private static ContentKind ofUrl(String url) {
    String path = Urls.hasQuery(url) ? url.substring(0, url.indexOf('?')) : url;
    String extension = path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    return path.endsWith("/") ? HTML : BY_EXTENSION.getOrDefault(extension, OTHER);
  }
}
