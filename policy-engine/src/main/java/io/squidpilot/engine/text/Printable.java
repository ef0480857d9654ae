package io.squidpilot.engine.text;

/** Makes text from strangers safe for a terminal or a log. */
public final class Printable {
  private static final int QUOTED_LENGTH = 120;

  private Printable() {}

  /** Writes control and invisible formatting characters as escapes such as {@code \x1b}. */
  public static String escape(String text) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isISOControl(c) || Character.getType(c) == Character.FORMAT) {
        safe.append(String.format(c < 0x100 ? "\\x%02x" : "\\u%04x", (int) c));
      } else {
        safe.append(c);
      }
    }
    return safe.toString();
  }

  /** The escaped text in quotes, cut to a length that suits a message. */
  public static String quote(String text) {
    boolean cut = text.length() > QUOTED_LENGTH;
    return '"' + escape(cut ? text.substring(0, QUOTED_LENGTH) + "..." : text) + '"';
  }
}
