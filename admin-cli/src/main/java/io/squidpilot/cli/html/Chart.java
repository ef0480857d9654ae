package io.squidpilot.cli.html;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** A line chart, drawn as SVG. */
public final class Chart {
  private static final int WIDTH = 520;
  private static final int HEIGHT = 300;
  private static final int LEFT = 66;
  private static final int RIGHT = WIDTH - 30;
  private static final int TOP = 12;
  private static final int BOTTOM = HEIGHT - 42;
  private static final int COLOURS = 10;

  private record Point(double x, double y) {}

  private record Line(String name, boolean dashed, List<Point> points) {}

  /** Maps values to the pixels between two edges. */
  private record Axis(Scale scale, List<Double> ticks, int from, int to) {
    static Axis over(DoubleStream values, Scale scale, int from, int to) {
      DoubleSummaryStatistics range = values.summaryStatistics();
      double[] ticks = scale.ticks(range.getMin(), range.getMax());
      return new Axis(scale, Arrays.stream(ticks).boxed().toList(), from, to);
    }

    long pixel(double value) {
      double low = scale.position(ticks.get(0));
      double high = scale.position(ticks.get(ticks.size() - 1));
      return Math.round(from + (to - from) * (scale.position(value) - low) / (high - low));
    }
  }

  private final String title;
  private final String acrossTitle;
  private final Scale across;
  private final Scale up;
  private final List<Line> lines = new ArrayList<>();

  public Chart(String title, String acrossTitle, Scale across, Scale up) {
    this.title = title;
    this.acrossTitle = acrossTitle;
    this.across = across;
    this.up = up;
  }

  /** Adds a line through the items, which are in order from left to right. */
  public <T> Chart line(String name, List<T> items, ToDoubleFunction<T> x, ToDoubleFunction<T> y) {
    return add(name, false, items, x, y);
  }

  /** Adds a line that is only there for comparison. */
  public <T> Chart dashedLine(
      String name, List<T> items, ToDoubleFunction<T> x, ToDoubleFunction<T> y) {
    return add(name, true, items, x, y);
  }

  private <T> Chart add(
      String name, boolean dashed, List<T> items, ToDoubleFunction<T> x, ToDoubleFunction<T> y) {
    List<Point> points =
        items.stream()
            .map(item -> new Point(x.applyAsDouble(item), y.applyAsDouble(item)))
            .filter(point -> across.canShow(point.x) && up.canShow(point.y))
            .toList();
    lines.add(new Line(name, dashed, points));
    return this;
  }

  /** The figure, or "" if there is nothing to draw. */
  String toHtml() {
    List<Point> points = lines.stream().flatMap(line -> line.points.stream()).toList();
    if (points.isEmpty()) {
      return "";
    }
    Axis x = Axis.over(points.stream().mapToDouble(Point::x), across, LEFT, RIGHT);
    Axis y = Axis.over(points.stream().mapToDouble(Point::y), up, BOTTOM, TOP);
    StringBuilder drawing = new StringBuilder(grid(x, y));
    StringBuilder legend = new StringBuilder();
    for (int i = 0; i < lines.size(); i++) {
      Line line = lines.get(i);
      int colour = lines.size() == 1 ? 1 : i % COLOURS;
      String style =
          "style=\"color:var(--s%s)\"%s".formatted(colour, line.dashed ? " class=\"dashed\"" : "");
      drawing.append("<g %s>%s</g>\n".formatted(style, draw(line, x, y)));
      legend.append("<li %s><span>%s</span></li>".formatted(style, Html.escape(line.name)));
    }
    return """
    <figure><figcaption>%1$s</figcaption>
    <svg viewBox="0 0 %2$s %3$s" role="img" aria-label="%1$s">
    %4$s</svg>
    <ul class="legend">%5$s</ul></figure>
    """
        .formatted(Html.escape(title), WIDTH, HEIGHT, drawing, lines.size() > 1 ? legend : "");
  }

  private String grid(Axis x, Axis y) {
    String rule = "<line x1=\"%s\" y1=\"%s\" x2=\"%s\" y2=\"%s\"/>";
    StringBuilder grid = new StringBuilder();
    for (double tick : x.ticks) {
      grid.append(rule.formatted(x.pixel(tick), TOP, x.pixel(tick), BOTTOM));
      grid.append(text(x.pixel(tick), BOTTOM + 17, "middle", across.label(tick)));
    }
    for (double tick : y.ticks) {
      grid.append(rule.formatted(LEFT, y.pixel(tick), RIGHT, y.pixel(tick)));
      grid.append(text(LEFT - 7, y.pixel(tick) + 4, "end", up.label(tick)));
    }
    return grid + text((LEFT + RIGHT) / 2, HEIGHT - 6, "middle", acrossTitle);
  }

  private String draw(Line line, Axis x, Axis y) {
    StringJoiner path = new StringJoiner(" ", "<polyline points=\"", "\"/>");
    StringBuilder dots = new StringBuilder();
    for (Point point : line.points) {
      String tip = "%s: %s at %s".formatted(line.name, up.label(point.y), across.label(point.x));
      path.add(x.pixel(point.x) + "," + y.pixel(point.y));
      dots.append(
          "<circle cx=\"%s\" cy=\"%s\" r=\"2.5\"><title>%s</title></circle>"
              .formatted(x.pixel(point.x), y.pixel(point.y), Html.escape(tip)));
    }
    return path.toString() + dots;
  }

  private static String text(long x, long y, String anchor, String text) {
    return "<text x=\"%s\" y=\"%s\" text-anchor=\"%s\">%s</text>\n"
        .formatted(x, y, anchor, Html.escape(text));
  }
}
