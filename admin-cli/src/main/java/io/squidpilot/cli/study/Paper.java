package io.squidpilot.cli.study;

import io.squidpilot.engine.policy.PolicySpec;
import java.util.List;
import java.util.stream.Stream;

/** A paper, with the policies that it proposes or studies and then their rivals. */
record Paper(String title, String claim, List<PolicySpec> policies) {
  static final List<Paper> ALL =
      List.of(
          of(
              "IPGDSF# (Patil and Pawar)",
              "Adding each object's future frequency to GDSF# raises both ratios. The paper's"
                  + " figures match the oracle, which reads the future; ipgdsf has to forecast it.",
              "ipgdsf ipgdsf-oracle gdsf-sharp gdsf lru"),
          of(
              "HRC (Thet and Tun)",
              "Evicting by frequency, and then by recency, reduces traffic. The abstract names no"
                  + " rival, so LRU stands in.",
              "hrc lru"),
          of(
              "NB-AWRP-DA (Olanrewaju et al.)",
              "A naive Bayes classifier and dynamic aging improve AWRP. The paper reports no"
                  + " figures, so its parts and the usual rivals stand in.",
              "nb-awrp-da awrp lfu lru"),
          of(
              "The classic policies (Arlitt, Friedrich and Jin)",
              "Policies that go by size get more hits, and those that go by frequency save more"
                  + " bytes.",
              "gds-hits gds-bytes size lfu lfu-aging slru lru-k lru"),
          of(
              "LRU by size (Zhao et al.)",
              "A mix of LRU-MIN and LRU-THOLD does better than LRU without a threshold to choose.",
              "lru-adaptive lru-min lru-thold lru"));

  private static Paper of(String title, String claim, String policies) {
    return new Paper(title, claim, Stream.of(policies.split(" ")).map(PolicySpec::parse).toList());
  }
}
