package io.squidpilot.cli.html;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;

/** A report as one HTML page. */
public final class Page implements Report {
  private final String title;
  private final StringBuilder body = new StringBuilder();

  public Page(String title) {
    this.title = title;
  }

  @Override
  public void heading(String text) {
    body.append("<h2>%s</h2>\n".formatted(Html.escape(text)));
  }

  @Override
  public void note(String text) {
    body.append("<p>%s</p>\n".formatted(Html.escape(text)));
  }

  @Override
  public void finding(String text) {
    body.append("<p class=\"finding\">%s</p>\n".formatted(Html.escape(text)));
  }

  @Override
  public void table(List<String> headings, List<List<String>> rows) {
    body.append("<div class=\"table\"><table>\n");
    if (!String.join("", headings).isEmpty()) {
      row(
          "th",
          headings.stream().map(heading -> heading.replaceFirst("^>", "")).toList(),
          headings);
    }
    rows.forEach(cells -> row("td", cells, headings));
    body.append("</table></div>\n");
  }

  @Override
  public void charts(Chart... charts) {
    body.append(
        Arrays.stream(charts)
            .map(Chart::toHtml)
            .collect(joining("", "<div class=\"charts\">\n", "</div>\n")));
  }

  public String toHtml() {
    return """
    <!DOCTYPE html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
    <title>%1$s</title>
    <style>
    %2$s</style>
    </head>
    <body>
    <h1>%1$s</h1>
    %3$s</body>
    </html>
    """
        .formatted(Html.escape(title), style(), body);
  }

  private void row(String tag, List<String> cells, List<String> headings) {
    body.append("<tr>");
    for (int i = 0; i < cells.size(); i++) {
      String style = headings.get(i).startsWith(">") ? " class=\"number\"" : "";
      body.append("<%1$s%2$s>%3$s</%1$s>".formatted(tag, style, Html.escape(cells.get(i))));
    }
    body.append("</tr>\n");
  }

  private static String style() {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream("report.css"))) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
