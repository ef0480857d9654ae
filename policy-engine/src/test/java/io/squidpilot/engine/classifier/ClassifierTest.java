package io.squidpilot.engine.classifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.url.ContentKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class ClassifierTest {
  private static final Path VERSION_1 = Path.of("src/test/resources/model-v1.txt");

  @TempDir private Path directory;

  @ParameterizedTest
  @CsvSource({
    "0000011111, '[5.5]'",
    "0101010101, '[]'",
    "0000000000, '[]'",
    "00000000001111111111111111111100000000000000000000, '[10.5, 30.5]'",
  })
  void cutsOnlyWhereItPays(String labels, String cuts) {
    float[] values = new float[labels.length()];
    boolean[] classes = new boolean[values.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = i + 1;
      classes[i] = labels.charAt(i) == '1';
    }

    assertThat(Arrays.toString(Discretizer.cuts(values, classes, 100))).isEqualTo(cuts);
    assertThat(Discretizer.cuts(values, classes, 1)).hasSizeLessThan(2);
  }

  @Test
  void aCutIsPricedByTheExamplesAndNotByTheDistinctValues() {
    // The cut saves 7.55 bits. It costs log2(39) + 4.05 = 9.34, though it is the only one possible.
    float[] values = new float[40];
    boolean[] classes = new boolean[40];
    for (int i = 0; i < 40; i++) {
      values[i] = i < 20 ? 1 : 2;
      classes[i] = i < 20 ? i < 5 : i < 35;
    }
    assertThat(Discretizer.cuts(values, classes, 100)).isEmpty();

    classes[0] = false;
    assertThat(Discretizer.cuts(values, classes, 100)).containsExactly(1.5);
  }

  @Test
  void opensVersion1AndMultipliesItsCounts() throws IOException {
    Model model = Model.read(VERSION_1);
    float[] features = new float[Feature.ALL.size()];
    features[Feature.SIZE.index()] = 1000;
    features[Feature.TYPE.index()] = ContentKind.IMAGE.code();

    // Prior, size at most 1000, image; each with Laplace's correction.
    double yes = (5 / 12.0) * (4 / 6.0) * (4 / 10.0);
    double no = (7 / 12.0) * (2 / 8.0) * (2 / 12.0);
    assertThat(model.classifier().probability(features)).isCloseTo(yes / (yes + no), within(1e-12));
    assertThat(
            List.of(
                model.test().ccr(),
                model.test().tpr(),
                model.test().tnr(),
                model.test().baseline()))
        .containsExactly(70.0, 25.0, 100.0, 60.0);
    model.write(directory.resolve("copy"));
    assertThat(directory.resolve("copy")).hasContent(Files.readString(VERSION_1));
  }

  @Test
  void refusesEveryCutOrNewerFileAndNeverCrashesOnADamagedOne() throws IOException {
    String text = Files.readString(VERSION_1).strip();
    Path file = directory.resolve("model");
    Random random = new Random(1);
    for (int i = 0; i < text.length(); i++) {
      Files.writeString(file, text.substring(0, i));
      assertThatThrownBy(() -> Model.read(file))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining(", line ");

      Files.writeString(
          file, text.substring(0, i) + "-9x \n".charAt(random.nextInt(5)) + text.substring(i + 1));
      try {
        assertThat(Model.read(file).classifier().probability(new float[Feature.ALL.size()]))
            .isStrictlyBetween(0.0, 1.0);
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining(", line ");
      }
    }
    Files.writeString(file, text.replace("model 1", "model 2"));
    assertThatThrownBy(() -> Model.read(file)).hasMessageContaining("Upgrade");
  }

  @Test
  void selectsWhatHelpsAndLeavesOutCopiesAndConstants() {
    Random random = new Random(2);
    Examples examples = new Examples(3000);
    for (int i = 0; i < 3000; i++) {
      float[] features = new float[Feature.ALL.size()];
      int size = random.nextInt(10);
      int frequency = random.nextInt(10);
      features[Feature.SIZE.index()] = size;
      features[Feature.FREQUENCY.index()] = frequency;
      features[Feature.MEAN_GAP.index()] = 2f * size;
      examples.add(features, size < 5 && frequency > 1);
    }

    assertThat(Trainer.train(examples, 64).attributes())
        .map(Attribute::feature)
        .containsExactly(Feature.SIZE, Feature.FREQUENCY);
  }

  @Test
  void computesAllElevenFeatures() {
    Columns columns = new Columns();
    FeatureExtractor extractor = new FeatureExtractor(columns, new WindowChooser(true));
    columns.ensureIds(1);
    Request request = new Request();
    request.urlHash = 65;
    request.elapsedMillis = 7;
    request.size = 900;
    request.kind = ContentKind.VIDEO;

    request.timeMillis = Duration.ofHours(25).toMillis();
    assertThat(extractor.extract(request, 1, Window.DEFAULT))
        .containsExactly(1, 3600, 7, 900, 4, 1, 1, 1.8e6f, -1, -1, 1);
    request.timeMillis += Duration.ofMinutes(15).toMillis();
    assertThat(extractor.extract(request, 2, Window.DEFAULT))
        .containsExactly(1, 4500, 7, 900, 4, 2, 1.5f, 1.8e6f, 9e5f, 9e5f, 1.5f);
    request.timeMillis += Duration.ofMinutes(45).toMillis();
    assertThat(extractor.extract(request, 3, Window.DEFAULT))
        .containsExactly(1, 7200, 7, 900, 4, 3, 1, 2.7e6f, 2.7e6f, 1.8e6f, 1);
    assertThat(extractor.recall(request))
        .containsExactly(1, 7200, 7, 900, 4, 3, 1, Float.NaN, Float.NaN, 1.8e6f, Float.NaN);
  }

  @ParameterizedTest
  @CsvSource({"1, 1024 requests", "4000, 30 min", "9000000, 1024 requests"})
  void keepsThePapersWindowOnlyWhereItSplitsTheGaps(long millisPerRequest, String window) {
    WindowChooser chooser = new WindowChooser(true);
    LongStream.rangeClosed(1, 1000).forEach(gap -> chooser.add(gap * millisPerRequest, gap));

    assertThat(chooser.choose(Window.DEFAULT)).isEqualTo(Window.parse(window));
  }
}
