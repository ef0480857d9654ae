package io.squidpilot.engine.policy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;

/** The manual must say what the registry says. */
final class PolicyManualTest {
  @Test
  void listsEveryPolicyAndParameter() throws IOException {
    String manual =
        Files.readString(Path.of(System.getProperty("squidpilot.home"), "docs/policies.md"));
    StringJoiner policies = new StringJoiner("\n", "|---|---|\n", "\n\n");
    StringJoiner parameters = new StringJoiner("\n", "|---|---|---|---|\n", "\n\n");
    for (PolicyType type : Policies.all()) {
      policies.add(
          "| `%s` | %s%s |"
              .formatted(type.name(), type.online() ? "" : "Simulator only. ", type.summary()));
      for (Parameter<?> parameter : type.parameters()) {
        parameters.add(
            "| `%s` | `%s` | `%s` | %s |"
                .formatted(
                    type.name(),
                    parameter.name(),
                    parameter.defaultText(),
                    parameter.description()));
      }
    }

    assertThat(manual)
        .contains(
            policies.toString(),
            parameters.toString(),
            "The default is `" + Policies.DEFAULT + "`");
  }
}
