package io.squidpilot.engine.url;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Pasted;
import io.squidpilot.engine.text.Printable;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The content types of rules. */
final class ContentTypes {
  private static final Pattern TYPE =
      Pattern.compile(
          "(?:content-type: *+)?([\\w.+-]++|\\*(?=/\\*))/([\\w.+!#$&^-]*+\\*?) *+(;[^/]*+)?");
  private static final List<String> FAMILIES =
      List.of(
          "application",
          "audio",
          "font",
          "image",
          "message",
          "model",
          "multipart",
          "text",
          "video");

  private ContentTypes() {}

  /** The type in lower case and without parameters. A family ends in a star. */
  static String clean(String typed) {
    Matcher type = TYPE.matcher(Pasted.unwrapped(typed).toLowerCase(Locale.ROOT));
    if (!type.matches()) {
      throw new BadInputException(
          Printable.quote(typed) + " is not a content type. Write one like text/html or video/*.");
    }
    // Servers make up families too, so only slips are refused.
    String family = type.group(1);
    if (!FAMILIES.contains(family)
        && !family.startsWith("x-")
        && FAMILIES.stream().anyMatch(known -> Choices.isNear(family, known))) {
      throw Choices.unknown("family of types", family, FAMILIES);
    }
    return family + "/" + (type.group(2).isEmpty() ? "*" : type.group(2));
  }

  static Predicate<String> compile(String name) {
    boolean family = name.endsWith("*");
    String start = name.equals("*/*") ? "" : name.substring(0, name.length() - (family ? 1 : 0));
    return type ->
        type.regionMatches(true, 0, start, 0, start.length())
            && (family
                || type.length() == start.length()
                || "; ".indexOf(type.charAt(start.length())) >= 0);
  }
}
