package io.squidpilot.engine.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Takes off what comes along when a value is copied from a page, a mail or a spreadsheet. */
public final class Pasted {
  /** Each opening mark, followed by its closing one. */
  private static final String QUOTES =
      "\"\"''``\u201c\u201d\u2018\u2019\u201e\u201c\u201d\u201d\u00ab\u00bb\u00bb\u00ab";

  private static final String BRACKETS = "<>()[]";
  private static final Pattern MARKDOWN_LINK = Pattern.compile("\\[[^\\]]*+]\\((\\S+)\\)");
  private static final int MAX_LAYERS = 4;

  private Pasted() {}

  /** The text without invisible marks, and with plain spaces only. */
  public static String withoutInvisibles(String text) {
    if (text.chars().allMatch(c -> c < 0x7f)) {
      return text;
    }
    return text.replaceAll("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]", "")
        .replaceAll("[\u00a0\u2007\u202f]", " ");
  }

  /** The visible text without the quotes around it. */
  public static String unquoted(String text) {
    return inside(withoutInvisibles(text).strip(), QUOTES);
  }

  /** The visible text without the quotes or brackets around it, or the target of a link. */
  public static String unwrapped(String text) {
    String value = withoutInvisibles(text).strip();
    Matcher link = MARKDOWN_LINK.matcher(value);
    return inside(link.matches() ? link.group(1) : value, QUOTES + BRACKETS);
  }

  private static String inside(String text, String pairs) {
    String value = text;
    for (int layer = 0; layer < MAX_LAYERS; layer++) {
      int closing = closingMark(value, pairs);
      if (closing < 0) {
        break;
      }
      value = value.substring(1, closing).strip();
    }
    return value;
  }

  /** The punctuation of a list or a sentence may follow the mark. */
  private static int closingMark(String text, String pairs) {
    int last =
        text.length() - (text.endsWith(",") || text.endsWith(";") || text.endsWith(".") ? 2 : 1);
    for (int i = 0; last > 0 && i < pairs.length(); i += 2) {
      if (text.charAt(0) == pairs.charAt(i) && text.charAt(last) == pairs.charAt(i + 1)) {
        return last;
      }
    }
    return -1;
  }
}
