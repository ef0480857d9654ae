package io.squidpilot.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.service.config.Config;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Keeps docs/squid-conf.md equal to what {@code squid-conf} prints. */
final class HookupManualTest {
  private static final Path PAGE =
      Path.of(System.getProperty("squidpilot.home"), "docs", "squid-conf.md");
  private static final Pattern BLOCK = Pattern.compile("(?s)```squid\n(.*?)```");

  @Test
  void thePageShowsEveryLineOfTheStockHookupInOrder() throws IOException {
    assertThat(
            BLOCK
                .matcher(Files.readString(PAGE))
                .results()
                .flatMap(block -> block.group(1).lines()))
        .containsExactlyElementsOf(lines("", SquidConf.STOCK, Veto.NOTE));
  }

  @ParameterizedTest
  @CsvSource({
    "'purge_helper = true', http_port 80;url_rewrite_program p, HEADER",
    "'squid.worker_ports = [1, 2]', workers 2;store_id_program p, NOTE",
    "'', icap_enable on;icap_service av respmod_precache x;adaptation_access av allow all, NOTE"
  })
  void thePageNamesEveryOtherDirective(String toml, String theirs, Veto veto, @TempDir Path folder)
      throws IOException {
    Path conf = Files.writeString(folder.resolve("squid.conf"), theirs.replace(';', '\n'));

    assertThat(Files.readString(PAGE))
        .contains(
            lines(toml, SquidConf.read(conf), veto).stream()
                .map(line -> line.split(" ", 2)[0])
                .filter(name -> !name.matches("if|endif|configuration_includes_quoted_values"))
                .toList());
  }

  private static List<String> lines(String toml, SquidConf theirs, Veto veto) {
    return Hookup.lines(Config.parse(toml, "test"), theirs, veto)
        .lines()
        .filter(line -> !line.isEmpty() && !line.startsWith("#"))
        .toList();
  }
}
