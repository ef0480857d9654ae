package io.squidpilot.cli.operate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class WarmListTest {
  private static final List<String> BOTH = List.of("http://a.example/x,1y", "https://b.example/");

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://a.example/x,1y\nhttps://b.example\n",
        "\ufeff# tomorrow\r\n\r\n"
            + "  HTTP://A.example:80/x,1y#top \r\n"
            + "https://b.example/\r\n"
            + "https://b.example/",
        "Release files\nurl\n\"http://a.example/x,1y\",,\n\"https://b.example/\";\n",
        "url,bytes\n\"http://a.example/x,1y\",9000\nhttps://b.example/,12\nTotal,9012\n",
        "Name;Link;Referer\nx;http://a.example/x,1y;http://c.example/\ny;https://b.example/;\n",
        "http://a.example/x,1y\tthe image\nhttps://b.example/\thome page\n",
        "url\tbytes\nhttp://a.example/x,1y\t9000\nhttps://b.example/\t12\n",
        "x;http://a.example/x,1y\ny;https://b.example/\n",
        "http://a.example/x,1y,\nhttps://b.example/,\n",
        "- <http://a.example/x,1y>\n2. [home](https://b.example/) # daily\n",
        "| url | note |\n|---|---|\n| http://a.example/x,1y | big |\n| https://b.example/ | |\n",
        "url\texpected\n"
            + "https://b.example/\t3\n"
            + "http://c.example/*\t99\n"
            + "/path\t50\n"
            + "http://a.example/x,1y\t40\n"
            + "http://d.example/\t0\n"
      })
  void readsListsAndTablesAsPeopleSaveThem(String text) throws IOException {
    assertThat(WarmList.read(write(text), null)).isEqualTo(BOTH);
  }

  @Test
  void topTakesTheFirstOfAListAndTheMostExpectedOfATable() throws IOException {
    assertThat(WarmList.read(write("http://a.example/\nhttp://b.example/\n"), 1))
        .containsExactly("http://a.example/");
    assertThat(WarmList.read(write("http://a.example/ 1\nhttp://b.example/ 2\n"), 1))
        .containsExactly("http://b.example/");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      textBlock =
          """
          http://a.example/x,app~http://a.example/y,lib ! could start another column
          url,bytes~http://a.example/x,1y,9000 ! line 2: "http://a.example/x,1y,9000" has more cells
          http://a.example/x the image ! has a space
          http://a.example/dir/*~http://a.example/ ! has a star
          url;expected~http://a.example/x;2.400 ! could be thousands
          """)
  void neverAsksForAWholeRow(String text, String cause) throws IOException {
    Path file = write(text.replace('~', '\n'));
    assertThatThrownBy(() -> WarmList.read(file, null)).hasMessageContaining(cause);
  }

  @Test
  void asksAsABrowserWould() throws IOException {
    assertThat(WarmList.read(write("\"http://b\u00fccher.example/menu\u0308 1.pdf\"\n"), null))
        .containsExactly("http://xn--bcher-kva.example/men%C3%BC%201.pdf");
  }

  @Test
  void namesTheLineThatIsWrong() throws IOException {
    Path file = write("http://a.example/\nwww.b.example/file\n");
    assertThatThrownBy(() -> WarmList.read(file, null))
        .hasMessageContaining("line 2: \"www.b.example/file\" is not a URL");
    assertThatThrownBy(() -> WarmList.read(write(""), null))
        .hasMessageContaining("names no whole URL");
    assertThatThrownBy(() -> WarmList.read(directory.resolve("absent"), null))
        .hasMessageContaining("no such file");
  }

  private Path write(String text) throws IOException {
    return Files.writeString(directory.resolve("urls.txt"), text);
  }
}
