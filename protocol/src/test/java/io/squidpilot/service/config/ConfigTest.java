package io.squidpilot.service.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.squidpilot.engine.text.BadInputException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class ConfigTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          polcy = "lru"               | f:2: unknown key "polcy". Did you mean "policy"?
          policy = "gsdf"             | f:2: policy: unknown policy "gsdf". Did you mean "gdsf"?
          policy = "gdsf-sharp:lamda=1" | Did you mean "lambda"?
          policy = "infinite"         | yardstick
          policy = lru                | f:2: not valid TOML
          mode = "watch"              | The choices are: steer, observe.
          swap_low = 80               | Move it under [squid]
          [sqiud]                     | unknown section "sqiud". Did you mean "squid"?
          squid.swap_low = 101        | f:2: squid.swap_low: expected a whole number from 2 to 100
          listen.icap = "1344"        | f:2: listen.icap: expected an address and a port
          listen.web = "127.0.0.1:1344" | listen.icap and listen.web are the same address
          exceptions.regexes = ["("]  | f:2: exceptions.regexes: "(" is not a regular expression
          exceptions.hosts = "http://a/b" | is not a host
          exceptions.prefixes = "/account/" | can never match
          exceptions.urls = "http://a/b/*" | has a star
          listen.web_hosts = "*.example.org" | one whole host name
          listen.peers = "" | an IP address
          """)
  void aFaultNamesItsLineAndRemedy(String line, String message) {
    assertThatThrownBy(() -> Config.parse("# first\n" + line, "f"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aFileFromWindowsMeansTheSame(String charset, @TempDir Path directory) throws IOException {
    Path file =
        Files.writeString(
            directory.resolve("a.toml"),
            "\ufeffPolicy = \"HRC\"\r\nState_Dir = '/a b'\r\n\r\n[Squid]\r\nswap_low = 80\r\n",
            Charset.forName(charset));

    assertThat(Config.load(file).get(Settings.POLICY)).hasToString("hrc");
    assertThat(Config.load(file).get(Settings.SWAP_LOW)).isEqualTo(80);
    assertThat(Config.stateDirOf(file)).isEqualTo(Path.of("/a b"));
  }

  @ParameterizedTest
  @CsvSource({
    "http://a.example.org:8080/x, text/html, 50, host .example.org",
    "http://example.org.evil.test/x, text/html, 50,",
    "http://h/private/x, text/html, 50, prefix http://h/private/",
    "http://h/x.ISO, text/html, 50, regex (?i)\\.iso$",
    "http://h/x, Video/MP4, 50, type video/*",
    "http://h/x, text/html, 1025, larger_than 1KiB",
    "http://h/x, text/html, 9, smaller_than 10",
    "http://h/x, text/html, -1,",
    "http://h/x?y, text/html, 50, query"
  })
  void exceptionsMatch(String url, String type, long size, String rule) {
    Config config =
        Config.parse(
            """
            [exceptions]
            hosts = [".example.org"]
            prefixes = ["http://h/private/"]
            regexes = ['(?i)\\.iso$']
            content_types = ["video/*"]
            larger_than = "1KiB"
            smaller_than = 10
            queries = true
            """,
            "f");

    assertThat(Objects.toString(config.exceptions().match(url, type, size), null)).isEqualTo(rule);
  }

  @Test
  void pastedTextIsReadButALegacyCodePageIsNotGuessed(@TempDir Path directory) throws IOException {
    Config pasted =
        Config.parse(
            "```toml\n"
                + "\u00a0pin_budget\u00a0=\u00a0\"30\"\n"
                + "squid.manager_password = 'a\u00a0=b'\n"
                + "```\n",
            "f");
    assertThat(pasted.get(Settings.PIN_BUDGET)).isEqualTo(30);
    assertThat(pasted.get(Settings.MANAGER_PASSWORD)).isEqualTo("a\u00a0=b");

    Path file =
        Files.writeString(
            directory.resolve("a.toml"),
            "# caf\u00e9\nsquid.manager_password = 's\u00e9cret'",
            ISO_8859_1);
    assertThatThrownBy(() -> Config.load(file))
        .hasMessageContaining(":2: squid.manager_password: the text is not in UTF-8");
  }
}
