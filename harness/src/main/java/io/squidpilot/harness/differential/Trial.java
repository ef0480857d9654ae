package io.squidpilot.harness.differential;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.toCollection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One set-up in which the two Squids are compared, first with the service up and then in an outage.
 */
public record Trial(Route route, Disk disk, Outage outage, Set<Setting> settings) {
  /** How many choices make a trial. */
  public static final int FACTORS = 3 + Setting.values().length;

  /** Whether all the traffic fits. */
  public enum Disk {
    ROOMY,
    FULL
  }

  /** What befalls the service. */
  public enum Outage {
    STOPPED,
    FROZEN
  }

  /** Few trials, among which any so many choices meet in all their values. 2 is pairwise. */
  public static List<Trial> covering(int strength, long seed) {
    List<Trial> all = all();
    Collections.shuffle(all, new Random(seed));
    if (strength >= FACTORS) {
      return all;
    }
    int[] groups =
        IntStream.range(0, 1 << FACTORS).filter(set -> Integer.bitCount(set) == strength).toArray();
    List<int[]> meetings = all.stream().map(trial -> trial.meetings(groups)).toList();
    Set<Integer> open = new HashSet<>();
    meetings.forEach(some -> Arrays.stream(some).forEach(open::add));
    List<Trial> chosen = new ArrayList<>();
    while (!open.isEmpty()) {
      long[] gains =
          meetings.stream()
              .mapToLong(some -> Arrays.stream(some).filter(open::contains).count())
              .toArray();
      int best =
          IntStream.range(0, gains.length).boxed().max(comparingLong(i -> gains[i])).orElseThrow();
      Arrays.stream(meetings.get(best)).forEach(open::remove);
      chosen.add(all.get(best));
    }
    return chosen;
  }

  boolean has(Setting setting) {
    return settings.contains(setting);
  }

  private static List<Trial> all() {
    List<Trial> all = new ArrayList<>();
    for (Route route : Route.values()) {
      for (Disk disk : Disk.values()) {
        for (Outage outage : Outage.values()) {
          IntStream.range(0, 1 << Setting.values().length)
              .forEach(bits -> all.add(new Trial(route, disk, outage, settingsOf(bits))));
        }
      }
    }
    return all;
  }

  private static Set<Setting> settingsOf(int bits) {
    return Stream.of(Setting.values())
        .filter(setting -> (bits >> setting.ordinal() & 1) != 0)
        .collect(toCollection(() -> EnumSet.noneOf(Setting.class)));
  }

  /** For each group of factors, given as bits, a number for the group and its values here. */
  private int[] meetings(int[] groups) {
    int[] values =
        IntStream.concat(
                IntStream.of(route.ordinal(), disk.ordinal(), outage.ordinal()),
                Stream.of(Setting.values()).mapToInt(setting -> has(setting) ? 1 : 0))
            .toArray();
    int radix = Route.values().length + 1;
    return Arrays.stream(groups)
        .map(
            group ->
                IntStream.range(0, FACTORS)
                    .map(factor -> (group >> factor & 1) == 0 ? 0 : values[factor] + 1)
                    .reduce(0, (number, digit) -> number * radix + digit))
        .toArray();
  }
}
