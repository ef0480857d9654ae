package io.squidpilot.service.internal.squid;

import io.squidpilot.engine.text.Printable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the cache manager's info page. What it lacks is "". */
public final class ManagerInfo {
  private static final Pattern VERSION = Pattern.compile("Squid Object Cache: Version (\\S+)");
  private static final Pattern START_TIME = Pattern.compile("Start Time:\\s*(.*)");

  private ManagerInfo() {}

  public static String version(String page) {
    return find(VERSION, page);
  }

  public static String startTime(String page) {
    return find(START_TIME, page);
  }

  private static String find(Pattern pattern, String page) {
    Matcher found = pattern.matcher(page);
    return found.find() ? Printable.escape(found.group(1)) : "";
  }
}
