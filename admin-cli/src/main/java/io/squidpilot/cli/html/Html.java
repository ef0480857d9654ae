package io.squidpilot.cli.html;

import io.squidpilot.engine.text.Printable;

/** Keeps text from strangers text. */
final class Html {
  private Html() {}

  static String escape(String text) {
    return Printable.escape(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
