package io.squidpilot.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.module.ModuleDescriptor.Version;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

final class VersionTest {
  private static final Version LAST_RELEASE = Version.parse("0.1.0");
  private static final String BUILT = System.getProperty("squidpilot.version");
  private static final Pattern NAMED =
      Pattern.compile("(?m)(?:squidpilot[-_]|^version: |^appVersion: )(\\d+(?:\\.\\d+)+)");

  /** rpm refuses a package whose version is installed already. */
  @Test
  void thePackagesUpgradeTheLastRelease() {
    assertThat(Version.parse(BUILT)).isGreaterThan(LAST_RELEASE);
  }

  @Test
  void theManualAndTheChartNameTheVersionThatIsBuilt() throws IOException {
    for (String file :
        new String[] {"../README.md", "../docs/installing.md", "helm/squidpilot/Chart.yaml"}) {
      assertThat(NAMED.matcher(Files.readString(Path.of(file))).results().map(m -> m.group(1)))
          .as(file)
          .containsOnly(BUILT);
    }
  }
}
