package io.squidpilot.engine.classifier;

import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.state.FloatColumn;
import io.squidpilot.engine.state.IntColumn;
import io.squidpilot.engine.state.LongColumn;
import java.time.Duration;
import java.util.Arrays;

/** Computes each request's features from what is known when it is made. */
final class FeatureExtractor {
  /** Clients and sites share slots by hash, which bounds their memory. */
  private static final int SLOTS = 1 << 14;

  private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();

  /** The time spent of a client's first request, and the mean gap of a URL's. */
  private static final float UNKNOWN = -1;

  private final IntColumn frequencies;
  private final LongColumn lastMillis;
  private final FloatColumn windowFrequencies;
  private final FloatColumn meanGaps;
  private final long[] clientMillis = new long[SLOTS];
  private final long[] siteTimes = new long[SLOTS];
  private final float[] siteFrequencies = new float[SLOTS];
  private final float[] values = new float[Feature.ALL.size()];
  private final WindowChooser chooser;

  /** Creates an extractor that also tells a chooser of the gaps it sees. */
  FeatureExtractor(Columns columns, WindowChooser chooser) {
    this.frequencies = columns.ints("all_requests");
    this.lastMillis = columns.longs("last_millis");
    this.windowFrequencies = columns.floats("window_frequency");
    this.meanGaps = columns.floats("mean_gap");
    this.chooser = chooser;
  }

  /** The requests seen for an object. */
  int frequency(int id) {
    return frequencies.get(id);
  }

  /** Counts a request and returns its features, in an array that the next call reuses. */
  float[] extract(Request request, long clock, Window window) {
    int id = request.id;
    int earlier = Math.min(frequency(id), Integer.MAX_VALUE - 1);
    long gapMillis = Math.max(0, request.timeMillis - lastMillis.get(id));
    long gap = earlier == 0 ? 0 : window.pick(gapMillis, clock - request.previous);
    if (earlier > 0) {
      chooser.add(gapMillis, clock - request.previous);
      meanGaps.set(id, meanGaps.get(id) + ((float) gapMillis - meanGaps.get(id)) / earlier);
    }
    frequencies.set(id, earlier + 1);
    lastMillis.set(id, request.timeMillis);
    windowFrequencies.set(id, slide(windowFrequencies.get(id), gap, window));

    recall(request);
    set(Feature.RECENCY, (float) Math.max(window.length(), gap));
    set(Feature.TIME_SPENT, countClient(request));
    set(Feature.SITE_FREQUENCY, countSite(request, clock, window));
    return values;
  }

  /** The features of an object's latest request, with NaN for the three that are not kept. */
  float[] recall(Request request) {
    int id = request.id;
    Arrays.fill(values, Float.NaN);
    set(Feature.URL, Math.floorMod(request.urlHash, Feature.URL.categories()));
    set(Feature.TIME_OF_DAY, (float) Math.floorMod(lastMillis.get(id), DAY_MILLIS) / 1000);
    set(Feature.ELAPSED, request.elapsedMillis);
    set(Feature.SIZE, (float) request.size);
    set(Feature.TYPE, request.kind.code());
    set(Feature.FREQUENCY, frequency(id));
    set(Feature.WINDOW_FREQUENCY, windowFrequencies.get(id));
    set(Feature.MEAN_GAP, frequency(id) == 1 ? UNKNOWN : meanGaps.get(id));
    return values;
  }

  private float countClient(Request request) {
    int slot = request.client & (SLOTS - 1);
    long previous = clientMillis[slot];
    clientMillis[slot] = request.timeMillis;
    return previous == 0 ? UNKNOWN : (float) Math.max(0, request.timeMillis - previous);
  }

  private float countSite(Request request, long clock, Window window) {
    int slot = request.site & (SLOTS - 1);
    long time = window.pick(request.timeMillis, clock);
    siteFrequencies[slot] = slide(siteFrequencies[slot], Math.abs(time - siteTimes[slot]), window);
    siteTimes[slot] = time;
    return siteFrequencies[slot];
  }

  /**
   * Moves a count within the window on by one request, as if the earlier ones were evenly spread.
   */
  private static float slide(float count, long gap, Window window) {
    return 1 + count * Math.max(0, 1 - (float) gap / (float) window.length());
  }

  private void set(Feature feature, float value) {
    values[feature.index()] = value;
  }
}
