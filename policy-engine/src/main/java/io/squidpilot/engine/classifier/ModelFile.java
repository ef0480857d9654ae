package io.squidpilot.engine.classifier;

import io.squidpilot.engine.table.TableHeader;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.TextFiles;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The text of a model file: a fixed sequence of lines, each a keyword and its values. */
final class ModelFile {
  private static final int VERSION = 1;
  private static final int MAX_BYTES = 1 << 20;

  private final List<String> lines;
  private int lineNumber;

  private ModelFile(String text) {
    this.lines = text.lines().map(String::strip).toList();
  }

  static String format(Model model) {
    Confusion test = model.test();
    StringJoiner text = new StringJoiner("\n", "", "\nend\n");
    text.add("squidpilot model " + VERSION)
        .add("origin " + Printable.escape(model.origin()))
        .add("created " + model.created())
        .add("window " + model.window())
        .add(
            "test "
                + join(
                    Stream.of(
                        test.trueNegatives(),
                        test.falsePositives(),
                        test.falseNegatives(),
                        test.truePositives())));
    for (Attribute attribute : model.classifier().attributes()) {
      text.add("feature " + Choices.nameOf(attribute.feature()))
          .add(("cuts " + join(Arrays.stream(attribute.cuts).boxed())).strip())
          .add("no " + join(Arrays.stream(attribute.no).boxed()))
          .add("yes " + join(Arrays.stream(attribute.yes).boxed()));
    }
    return text.toString();
  }

  static Model read(Path file) {
    ModelFile reader = new ModelFile(TextFiles.read(file, MAX_BYTES));
    try {
      return reader.model();
    } catch (BadInputException e) {
      throw e.at(file + ", line " + reader.lineNumber);
    } catch (NumberFormatException e) {
      throw damaged("a number is malformed").at(file + ", line " + reader.lineNumber);
    }
  }

  private Model model() {
    int version = Integer.parseInt(next("squidpilot model"));
    if (version > VERSION) {
      throw new BadInputException(
          "the model has version %d, and this squidpilot reads up to %d. Upgrade squidpilot."
              .formatted(version, VERSION));
    }
    String origin = next("origin");
    Instant created = TableHeader.parseTime(next("created"));
    Window window = Window.parse(next("window"));
    int[] test = counts("test", 4);
    List<Attribute> attributes = new ArrayList<>();
    do {
      attributes.add(attribute(attributes));
    } while (!peek().equals("end"));
    next("end");
    if (!peek().isEmpty()) {
      throw damaged("text follows the end");
    }
    return new Model(
        origin,
        created,
        window,
        new NaiveBayes(attributes),
        new Confusion(test[0], test[1], test[2], test[3]));
  }

  private Attribute attribute(List<Attribute> earlier) {
    Feature feature = Choices.parse("feature", next("feature"), Feature.class);
    if (earlier.stream().anyMatch(attribute -> attribute.feature() == feature)) {
      throw damaged("the feature comes twice");
    }
    double[] cuts = words("cuts").mapToDouble(Double::parseDouble).toArray();
    if (!Arrays.equals(
        cuts, Arrays.stream(cuts).filter(Double::isFinite).sorted().distinct().toArray())) {
      throw damaged("the cuts are not in order");
    }
    int bins = Attribute.binCount(feature, cuts);
    Attribute attribute = new Attribute(feature, cuts, counts("no", bins), counts("yes", bins));
    if (!earlier.isEmpty()
        && new NaiveBayes(earlier).examples() != new NaiveBayes(List.of(attribute)).examples()) {
      throw damaged("the counts do not add up to those of the first feature");
    }
    return attribute;
  }

  private int[] counts(String keyword, int length) {
    int[] counts = words(keyword).mapToInt(Integer::parseInt).toArray();
    if (counts.length != length
        || Arrays.stream(counts).anyMatch(count -> count < 0)
        || Arrays.stream(counts).asLongStream().sum() > Integer.MAX_VALUE / 2) {
      throw damaged("expected " + length + " counts");
    }
    return counts;
  }

  private Stream<String> words(String keyword) {
    return Pattern.compile("\\s+").splitAsStream(next(keyword)).filter(word -> !word.isEmpty());
  }

  /** The next line that is not blank, or "" at the end. */
  private String peek() {
    while (lineNumber < lines.size() && lines.get(lineNumber).isEmpty()) {
      lineNumber++;
    }
    return lineNumber < lines.size() ? lines.get(lineNumber) : "";
  }

  private String next(String keyword) {
    String line = peek();
    lineNumber++;
    if (!(line + " ").startsWith(keyword + " ")) {
      throw damaged(
          "expected \"%s\" but found %s"
              .formatted(keyword, line.isEmpty() ? "the end of the file" : Printable.quote(line)));
    }
    return line.substring(keyword.length()).strip();
  }

  private static BadInputException damaged(String cause) {
    return new BadInputException(cause + ". Name an intact file from \"squidpilot model train\".");
  }

  private static String join(Stream<?> values) {
    return values.map(String::valueOf).collect(Collectors.joining(" "));
  }
}
