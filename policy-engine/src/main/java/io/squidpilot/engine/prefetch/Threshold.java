package io.squidpilot.engine.prefetch;

/**
 * The probability from which a prefetch is worth its bandwidth.
 *
 * @param eagerness the paper's k: what waiting costs against bandwidth, per unit of link capacity
 * @param linkUtilisation ρ, from 0 to 1
 * @param proxyLoad U, from 0 to 1
 */
public record Threshold(double eagerness, double linkUtilisation, double proxyLoad) {
  public static final double DEFAULT_EAGERNESS = 0.4;

  private static final double CAP = 0.99;

  /** Takes measured figures as they come, and keeps them within their range. */
  public Threshold {
    linkUtilisation = Math.max(0, Math.min(1, linkUtilisation));
    proxyLoad = Math.max(0, Math.min(1, proxyLoad));
  }

  /** H′ for an origin that takes so long to answer. */
  public double forOrigin(long responseMillis) {
    return Math.min(CAP, responseFactor(responseMillis) * base() * (1 + 0.1 * proxyLoad));
  }

  /** The lowest that {@link #forOrigin} can be, and so the least probability worth a look. */
  public double lowest() {
    return forOrigin(0);
  }

  /** H. */
  private double base() {
    double idle = 1 - linkUtilisation;
    return eagerness == 0 ? 1 : 1 - idle * eagerness / (idle * idle + eagerness);
  }

  private static double responseFactor(long millis) {
    if (millis < 100) {
      return 0.8;
    }
    if (millis <= 500) {
      return millis <= 300 ? 0.9 : 1.0;
    }
    return millis <= 1000 ? 1.1 : 1.2;
  }
}
