package io.squidpilot.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.cli.Squidpilot;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.squid.HookupProtocol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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

  @Test
  void anUpgradeSpeaksOfEarlierLinesOnly(@TempDir Path tree, @TempDir Path etc) throws IOException {
    Generator.writeHookup(tree, Files.createFile(tree.resolve("empty.toml")));
    Path script = Files.createDirectory(tree.resolve("libexec")).resolve("check-hookup");
    Files.copy(Path.of("libexec/check-hookup"), script);
    String current = Files.readString(tree.resolve("squid/squidpilot.conf"));
    String earlier = current.replace(" v" + HookupProtocol.VERSION, "");
    assertThat(output(script, etc)).as("not attached").isEmpty();

    Files.writeString(etc.resolve("squid.conf"), current.replace("\n", "\r\n"));
    Files.writeString(etc.resolve("squid.conf.before-squidpilot-1"), earlier);
    assertThat(output(script, etc)).isEmpty();

    Files.writeString(Files.createDirectory(etc.resolve("conf.d")).resolve("ours.conf"), earlier);
    assertThat(output(script, etc)).isEqualTo(HookupProtocol.OUTDATED + "\n");
  }

  private static String output(Path script, Path argument) throws IOException {
    Process process =
        new ProcessBuilder("sh", script.toString(), argument.toString())
            .redirectErrorStream(true)
            .start();
    return new String(process.getInputStream().readAllBytes(), UTF_8);
  }
}
