package io.squidpilot.service.internal.squid;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One cache_dir as the manager's storedir page describes it.
 *
 * @param worker the index of the process that owns it, from 0
 * @param blockSize of the file system, or the size of a rock store's slots
 * @param firstLevel the number of subdirectories
 * @param secondLevel the number of subdirectories in each of those
 * @param places the size of a rock store's index, and otherwise 0
 */
public record CacheDir(
    int worker,
    int index,
    String type,
    String path,
    long capacity,
    long used,
    int blockSize,
    int firstLevel,
    int secondLevel,
    int places) {
  /** What a rock store's file has before its slots. */
  public static final int ROCK_HEADER_BYTES = 16 * 1024;

  /** What each slot has before its payload. */
  public static final int SLOT_HEADER_BYTES = 40;

  private static final String ROCK = "rock";
  private static final int PAGE_BYTES = 4096;

  private static final Pattern LANDMARK =
      Pattern.compile(
          "^by kid(\\d{1,3}) \\{|^Store Directory #(\\d{1,3}) \\((\\w+)\\): (.*)",
          Pattern.MULTILINE);

  /** Parses a storedir page, with or without the sections of SMP. */
  public static List<CacheDir> parseAll(String page) {
    List<CacheDir> dirs = new ArrayList<>();
    List<MatchResult> landmarks = LANDMARK.matcher(page).results().toList();
    int worker = 0;
    for (int i = 0; i < landmarks.size(); i++) {
      MatchResult landmark = landmarks.get(i);
      if (landmark.group(1) != null) {
        worker = Math.max(0, Integer.parseInt(landmark.group(1)) - 1);
        continue;
      }
      String section =
          page.substring(
              landmark.end(),
              i + 1 < landmarks.size() ? landmarks.get(i + 1).start() : page.length());
      int index = Integer.parseInt(landmark.group(2));
      String path = landmark.group(4).strip();
      dirs.add(
          landmark.group(3).equals(ROCK)
              ? parseRock(worker, index, path, section)
              : new CacheDir(
                  worker,
                  index,
                  landmark.group(3),
                  path,
                  Math.round(1024 * number(section, "Maximum Size:")),
                  Math.round(1024 * number(section, "Current Size:")),
                  (int) Math.max(1, number(section, "FS Block Size")),
                  (int) number(section, "First level subdirectories:"),
                  (int) number(section, "Second level subdirectories:"),
                  0));
    }
    return dirs;
  }

  public boolean isRock() {
    return type.equals(ROCK);
  }

  /**
   * Whether evicting frees space here. Before Squid 6, a rock store with a process of its own never
   * gets back the slots of an object that has been read.
   */
  public boolean isSteerableBy(String version) {
    return !(isRock() && worker > 0 && version.matches("[1-5]\\..*"));
  }

  /** The file that tells what is stored. */
  public String indexFile() {
    return path + (isRock() ? "/rock" : "/swap.state");
  }

  /** An object's place in a rock store's index, where it replaces whatever was there. */
  public int placeOf(long keySum) {
    return (int) Long.remainderUnsigned(keySum, Math.max(1, places));
  }

  /** What a file takes here. */
  public long roundToBlocks(long bytes) {
    int payload = isRock() ? blockSize - SLOT_HEADER_BYTES : blockSize;
    return (bytes + payload - 1) / payload * blockSize;
  }

  /** The page does not state the size of a slot. In a tiny store several fit, and one is usual. */
  private static CacheDir parseRock(int worker, int index, String path, String section) {
    long room = Math.round(1024 * number(section, "Maximum Size:")) - ROCK_HEADER_BYTES;
    long slots = Math.max(1, (long) number(section, "Maximum slots:"));
    long largest = Math.max(2L * SLOT_HEADER_BYTES, Math.min(room / slots, 1 << 30));
    long usual = largest / PAGE_BYTES * PAGE_BYTES;
    long slot = usual > 0 && room / usual == slots ? usual : largest;
    return new CacheDir(
        worker,
        index,
        ROCK,
        path,
        slots * slot,
        Math.round(number(section, "Used slots:")) * slot,
        (int) slot,
        0,
        0,
        (int) number(section, "Maximum entries:"));
  }

  private static double number(String section, String label) {
    Matcher value = Pattern.compile(label + " *(\\d{1,15}(\\.\\d+)?)").matcher(section);
    return value.find() ? Double.parseDouble(value.group(1)) : 0;
  }
}
