package io.squidpilot.engine.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Helps someone who typed a name that does not exist. */
public final class Choices {
  private static final int COMPARED_LENGTH = 64;

  private Choices() {}

  /** An error that names the nearest of the valid choices, and then all of them. */
  public static BadInputException unknown(String what, String typed, Collection<String> choices) {
    String lower = typed.toLowerCase(Locale.ROOT);
    String start = lower.substring(0, Math.min(lower.length(), COMPARED_LENGTH));
    String advice =
        choices.stream()
            .min(Comparator.comparingInt(choice -> editDistance(start, choice)))
            .map(
                nearest ->
                    "Did you mean \"%s\"? The choices are: %s."
                        .formatted(nearest, String.join(", ", choices)))
            .orElse("There are none to choose from; leave it out.");
    return new BadInputException("unknown " + what + " " + Printable.quote(typed) + ". " + advice);
  }

  /** The constant that {@link #nameOf} spells as {@code typed}, in any letter case. */
  public static <E extends Enum<E>> E parse(String what, String typed, Class<E> type) {
    List<E> constants = List.of(type.getEnumConstants());
    return constants.stream()
        .filter(constant -> nameOf(constant).equalsIgnoreCase(typed.strip()))
        .findAny()
        .orElseThrow(() -> unknown(what, typed, constants.stream().map(Choices::nameOf).toList()));
  }

  /** A constant's name as users write it. */
  public static String nameOf(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  /** Whether a word may be a slip of the fingers for another. */
  public static boolean isNear(String typed, String meant) {
    return typed.length() <= COMPARED_LENGTH && editDistance(typed, meant) <= 2;
  }

  private static int editDistance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
