package io.squidpilot.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.cli.Squidpilot;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import java.util.Map;
import org.junit.jupiter.api.Test;

final class GeneratedFilesTest {
  @Test
  void uncommentingEveryKeyOfTheShippedConfigurationChangesNothing() {
    String uncommented = CommentedConfig.text().replaceAll("(?m)^#(?=\\w)", "");
    Config shipped = Config.parse(uncommented, "shipped");
    Config defaults = Config.parse("", "defaults");

    assertThat(uncommented.lines().filter(line -> line.matches("\\w.* = .*")))
        .hasSameSizeAs(Settings.all());
    assertThat(Settings.all())
        .allSatisfy(key -> assertThat((Object) shipped.get(key)).isEqualTo(defaults.get(key)));
  }

  @Test
  void everyCommandHasAPage() {
    Map<String, Roff> pages = ManPages.all("2026-01-01");

    assertThat(Squidpilot.commandLine().getSubcommands().keySet())
        .allSatisfy(name -> assertThat(pages).containsKey("man1/squidpilot-" + name + ".1"));
    assertThat(pages.get("man1/squidpilot-attach.1").toString())
        .contains("\\fB\\-\\-squid\\-conf FILE\\fR", "sudo squidpilot attach");
  }
}
