package io.squidpilot.cli.html;

import java.util.List;

/** Takes the parts of a report in their order, for a page or for a terminal. All text is plain. */
public interface Report {
  void heading(String text);

  /** Background, such as how a figure was measured. */
  void note(String text);

  /** A conclusion that the reader should not miss. */
  void finding(String text);

  /** A heading that begins with {@code >} marks a column of numbers. All may be empty. */
  void table(List<String> headings, List<List<String>> rows);

  void charts(Chart... charts);
}
