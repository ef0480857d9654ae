package io.squidpilot.harness.differential;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * One object's story: clients meet the origin's answer, the origin recovers, and they ask again.
 */
record Exchange(String phase, Answer answer, Habit habit, int size, int worker) {
  /** Below the size that passes ICAP, within one of Squid's buffers, and beyond. */
  private static final int[] SIZES = {3000, 45_000, 150_000};

  /**
   * The ordinary answer with every habit, and each other answer with so many habits. Seeds that
   * follow one another take the habits in turn.
   */
  static List<Exchange> some(String phase, int habits, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Exchange> some = new ArrayList<>();
    for (Answer answer : Answer.values()) {
      for (Habit habit : Habit.values()) {
        int turn = Math.floorMod(habit.ordinal() + answer.ordinal() + seed, Habit.values().length);
        if (answer == Answer.ORDINARY || turn < habits) {
          int size = SIZES[random.nextInt(SIZES.length)];
          some.add(new Exchange(phase, answer, habit, size, random.nextInt(2)));
        }
      }
    }
    return some;
  }

  /** The last part of its URL. */
  String name() {
    return phase + "-" + answer + "-" + habit;
  }

  @Override
  public String toString() {
    return "service %s, origin %s of %d bytes, client %s".formatted(phase, answer, size, habit);
  }
}
