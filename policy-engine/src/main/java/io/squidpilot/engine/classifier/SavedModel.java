package io.squidpilot.engine.classifier;

import io.squidpilot.engine.forecast.RefreshSchedule;
import io.squidpilot.engine.state.Columns;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A self-trained classifier among a policy's totals, so that it survives a restart. */
final class SavedModel {
  /** The most bins that a feature may have; {@link Feature#URL} has as many. */
  static final int MAX_BINS = 64;

  /**
   * A classifier with the window that its features were measured by, and when and why it was made.
   */
  record Trained(
      NaiveBayes classifier,
      Window window,
      long millis,
      long clock,
      RefreshSchedule.Trigger trigger) {}

  private static final int HEAD = 6;

  private final double[] numbers;

  SavedModel(Columns columns) {
    this.numbers = columns.totals("model_v1", HEAD + Feature.ALL.size() * (2 + 3 * MAX_BINS));
  }

  void save(Trained model) {
    List<Attribute> attributes = model.classifier().attributes();
    DoubleBuffer out = DoubleBuffer.wrap(numbers);
    out.put(attributes.size())
        .put((double) model.window().length())
        .put(model.window().inRequests() ? 1 : 0);
    out.put((double) model.millis()).put((double) model.clock()).put(model.trigger().code());
    for (Attribute attribute : attributes) {
      out.put(attribute.feature().index()).put(attribute.cuts.length).put(attribute.cuts);
      Arrays.stream(attribute.no).forEach(out::put);
      Arrays.stream(attribute.yes).forEach(out::put);
    }
  }

  @Nullable Trained load() {
    if (numbers[0] == 0) {
      return null;
    }
    DoubleBuffer in = DoubleBuffer.wrap(numbers);
    int count = (int) in.get();
    Window window = new Window((long) in.get(), in.get() != 0);
    long millis = (long) in.get();
    long clock = (long) in.get();
    RefreshSchedule.Trigger trigger = RefreshSchedule.Trigger.ofCode((int) in.get());
    List<Attribute> attributes = new ArrayList<>();
    while (attributes.size() < count) {
      Feature feature = Feature.ALL.get((int) in.get());
      double[] cuts = new double[(int) in.get()];
      in.get(cuts);
      int bins = Attribute.binCount(feature, cuts);
      attributes.add(new Attribute(feature, cuts, counts(in, bins), counts(in, bins)));
    }
    return new Trained(new NaiveBayes(attributes), window, millis, clock, trigger);
  }

  private static int[] counts(DoubleBuffer in, int length) {
    int[] counts = new int[length];
    Arrays.setAll(counts, bin -> (int) in.get());
    return counts;
  }
}
