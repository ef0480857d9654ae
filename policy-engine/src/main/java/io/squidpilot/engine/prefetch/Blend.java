package io.squidpilot.engine.prefetch;

/** The forms of β, the weight of a client's own habits against the group's. */
public enum Blend {
  /** As in the paper, which for a little-visited page reads the group's count. */
  PRINTED,
  /** The paper's form with the client's count throughout, as its prose has it. */
  PERSONAL,
  /** No weight for the client, whose counters are then not even kept. */
  GROUP;

  private static final double FAMILIAR_VISITS = 10;
  private static final double POPULAR_VISITS = 100;

  /** β for a page with C_u visits by the client and C_g by everyone. */
  double beta(double clientVisits, double groupVisits) {
    if (this == GROUP || clientVisits == 0) {
      return 0;
    }
    if (clientVisits >= FAMILIAR_VISITS) {
      return confidence(clientVisits);
    }
    if (groupVisits > POPULAR_VISITS) {
      return clientVisits / groupVisits;
    }
    return confidence(this == PRINTED ? groupVisits : clientVisits);
  }

  private static double confidence(double visits) {
    return 2 / Math.PI * Math.atan(visits / FAMILIAR_VISITS);
  }
}
