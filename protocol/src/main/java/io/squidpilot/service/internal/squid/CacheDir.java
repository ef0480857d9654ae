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
 * @param firstLevel the number of subdirectories
 * @param secondLevel the number of subdirectories in each of those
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
    int secondLevel) {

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
      dirs.add(
          new CacheDir(
              worker,
              Integer.parseInt(landmark.group(2)),
              landmark.group(3),
              landmark.group(4).strip(),
              Math.round(1024 * number(section, "Maximum Size:")),
              Math.round(1024 * number(section, "Current Size:")),
              (int) Math.max(1, number(section, "FS Block Size")),
              (int) number(section, "First level subdirectories:"),
              (int) number(section, "Second level subdirectories:")));
    }
    return dirs;
  }

  /** Whether a PURGE frees space here. On rock it does not. */
  public boolean isSteerable() {
    return type.equals("ufs") || type.equals("aufs") || type.equals("diskd");
  }

  /** What a file takes here. */
  public long roundToBlocks(long bytes) {
    return (bytes + blockSize - 1) / blockSize * blockSize;
  }

  private static double number(String section, String label) {
    Matcher value = Pattern.compile(label + " *(\\d{1,15}(\\.\\d+)?)").matcher(section);
    return value.find() ? Double.parseDouble(value.group(1)) : 0;
  }
}
