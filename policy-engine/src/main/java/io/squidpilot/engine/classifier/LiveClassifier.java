package io.squidpilot.engine.classifier;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Learning;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.classifier.SavedModel.Trained;
import io.squidpilot.engine.forecast.RefreshSchedule;
import io.squidpilot.engine.forecast.RefreshSchedule.Trigger;
import io.squidpilot.engine.text.Choices;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Predicts re-requests for a running cache: by a model from a file if it has one, and otherwise by
 * one that it trains and retrains in the background on a sample of the cache's own traffic.
 */
public final class LiveClassifier {
  private static final int MIN_EXAMPLES = 500;
  private static final int MAX_EXAMPLES = 16_384;
  private static final int MIN_INTERVAL = 1000;
  private static final int MAX_INTERVAL = 50_000;

  /** A new model is tried on the latest of the examples, one in so many. */
  private static final int HELD_OUT_ONE_IN = 8;

  /** A new model, with the per cent that it and the one in force predicted right. */
  private record Trial(Trained model, double correct, double earlierCorrect) {
    boolean isPassed() {
      return correct >= earlierCorrect;
    }
  }

  private final CacheView cache;
  private final long interval;
  private final WindowChooser chooser;
  private final FeatureExtractor extractor;
  private final Labeller labeller;
  private final SavedModel saved;
  private final Examples examples = new Examples(MAX_EXAMPLES);
  private final Confusion.Counter outcomes = new Confusion.Counter();
  private final RefreshSchedule schedule = new RefreshSchedule();
  private final AtomicBoolean training = new AtomicBoolean();

  /** The only thing that the background thread writes, besides {@link #training}. */
  private final AtomicReference<@Nullable Trial> finished = new AtomicReference<>();

  private Window window = Window.DEFAULT;
  private @Nullable Trained current;
  private @Nullable Model installed;
  private @Nullable Trial latestTrial;
  private Confusion outcome = outcomes.take();

  /** Creates a classifier that retrains every so many requests or, for 0, ever more rarely. */
  public LiveClassifier(CacheView cache, long interval, boolean prefersPaperWindow) {
    this.chooser = new WindowChooser(prefersPaperWindow);
    this.cache = cache;
    this.interval = interval;
    this.extractor = new FeatureExtractor(cache.columns(), chooser);
    this.labeller = new Labeller(extractor);
    this.saved = new SavedModel(cache.columns());
  }

  /**
   * Learns from a request. Returns the probability that its URL comes again, or 1 without a model.
   */
  public double observe(Request request, boolean hit) {
    Trained model = model();
    long time = window.pick(request.timeMillis, cache.now());
    labeller.release(time, window, examples, outcomes);
    float[] features = extractor.extract(request, cache.now(), window);
    double probability = model == null ? 1 : model.classifier().probability(features);
    labeller.offer(request.id, time, features, model == null ? Double.NaN : probability);

    long automatic = Math.max(MIN_INTERVAL, Math.min(cache.now() / 4, MAX_INTERVAL));
    Trigger trigger = schedule.count(hit, interval > 0 ? interval : automatic);
    if (trigger != null) {
      refresh(model == null ? Trigger.START : trigger, request.timeMillis);
    }
    return probability;
  }

  /** The probability for an object's latest request, by the features that are still known. */
  public double recall(Request object) {
    Trained model = model();
    return model == null || extractor.frequency(object.id) == 0
        ? 1
        : model.classifier().probability(extractor.recall(object));
  }

  public boolean hasModel() {
    return model() != null;
  }

  /** See {@link ModelUser#install}. */
  public void install(@Nullable Model model) {
    installed = model;
    current = null;
    labeller.clear();
    outcomes.take();
    outcome = outcomes.take();
    if (model != null) {
      current =
          new Trained(
              model.classifier(),
              model.window(),
              model.created().toEpochMilli(),
              cache.now(),
              Trigger.RELOAD);
      useWindow(model.window());
    }
  }

  public Learning status() {
    Trained model = model();
    if (model == null) {
      return new Learning(
          "no model yet: plain AWRP",
          0,
          cache.now(),
          examples.size(),
          Choices.nameOf(Trigger.START),
          List.of());
    }
    return new Learning(
        (installed == null ? "self-trained" : installed.origin()) + ", window " + model.window(),
        model.millis(),
        cache.now() - model.clock(),
        model.classifier().examples(),
        Choices.nameOf(model.trigger()),
        outcomeTerms());
  }

  private List<Policy.Term> outcomeTerms() {
    List<Policy.Term> terms = new ArrayList<>();
    if (outcome.total() > 0) {
      terms.add(new Policy.Term("per cent predicted right (CCR)", outcome.ccr()));
      terms.add(
          new Policy.Term(
              "per cent right by always naming the commoner class", outcome.baseline()));
      terms.add(new Policy.Term("per cent of re-requests foreseen (TPR)", outcome.tpr()));
      terms.add(new Policy.Term("per cent of the others foreseen (TNR)", outcome.tnr()));
    }
    if (installed == null && latestTrial != null && latestTrial.earlierCorrect() > 0) {
      String fate = latestTrial.isPassed() ? "took effect" : "was dropped";
      terms.add(
          new Policy.Term(
              "per cent right in its trial by the latest model, which " + fate,
              latestTrial.correct()));
      terms.add(
          new Policy.Term(
              "per cent right in that trial by the one before", latestTrial.earlierCorrect()));
    }
    return terms;
  }

  /** Takes up a model that has finished training or, after a restart, the saved one. */
  private @Nullable Trained model() {
    Trial trial = finished.get() == null ? null : finished.getAndSet(null);
    if (trial != null) {
      latestTrial = trial;
      if (trial.isPassed()) {
        saved.save(trial.model());
        current = installed == null ? trial.model() : current;
      }
    }
    if (current == null) {
      current = saved.load();
      useWindow(current == null ? window : current.window());
    }
    return current;
  }

  private void refresh(Trigger trigger, long timeMillis) {
    Confusion latest = outcomes.take();
    outcome = latest.total() > 0 ? latest : outcome;
    Window best = chooser.choose(window);
    if (installed != null) {
      return;
    }
    if (examples.size() >= MIN_EXAMPLES && training.compareAndSet(false, true)) {
      train(window, timeMillis, cache.now(), trigger);
    }
    useWindow(best);
  }

  private void train(Window labelledBy, long millis, long clock, Trigger trigger) {
    int split = examples.size() - examples.size() / HELD_OUT_ONE_IN;
    Examples older = examples.copy(0, split);
    Examples latest = examples.copy(split, examples.size());
    // A model of another window answers another question.
    NaiveBayes rival =
        current != null && current.window().equals(labelledBy) ? current.classifier() : null;
    cache
        .background()
        .execute(
            () -> {
              try {
                NaiveBayes fresh = Trainer.train(older, SavedModel.MAX_BINS);
                finished.set(
                    new Trial(
                        new Trained(fresh, labelledBy, millis, clock, trigger),
                        latest.test(fresh).ccr(),
                        rival == null ? 0 : latest.test(rival).ccr()));
              } finally {
                training.set(false);
              }
            });
  }

  private void useWindow(Window next) {
    if (!next.equals(window)) {
      window = next;
      labeller.clear();
      examples.clear();
    }
  }
}
