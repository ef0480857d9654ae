package io.squidpilot.cli.study;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.squidpilot.cli.Squidpilot;
import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.service.admin.Json;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

final class StudyCommandsTest {
  private static final String HOSTILE_HOST = "<img>\u009b2j&amp;";

  @TempDir private Path directory;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private Path log;

  @BeforeEach
  void writeLog() throws IOException {
    Random random = new Random(4);
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < 3000; i++) {
      int object = (int) Math.pow(1000, random.nextDouble());
      String url = "http://%s/%d".formatted(object == 7 ? HOSTILE_HOST : "a.test", object);
      text.append(row(i, "TCP_MISS/200 " + (100 + object * 7919 % 9000) + " GET " + url));
    }
    log = Files.writeString(directory.resolve("access.log"), text, ISO_8859_1);
  }

  @Test
  void withoutOptionsItEndsWithARecommendation() {
    assertThat(run("simulate LOG")).isZero();
    assertThat(out.toString().replace('\n', ' '))
        .contains("infinite *", "For hits at", "For bytes at", "times the disk");
    assertThat(err.toString()).isEmpty();
  }

  @Test
  void papersHasTheSimulatorsFiguresAndPlotsForEachPaper() throws IOException {
    Path page = directory.resolve("papers.html");
    run("simulate LOG --policy hrc,lru --size 10% --json");
    JsonNode simulated = Json.read(out.toString(), JsonNode.class);

    assertThat(run("papers LOG --size 10% --json --html " + page)).isZero();

    JsonNode findings = Json.read(out.toString(), JsonNode.class);
    assertThat(findings.at("/comparisons/1/results")).isEqualTo(simulated);
    assertThat(findings.get("prefetching").findValues("gain")).hasSize(6);
    assertThat(Files.readString(page).split("<svg")).hasSize(1 + 2 * Paper.ALL.size() + 1);
    assertThat(run("papers LOG --size 1%,10%")).isZero();
    assertThat(text()).contains("ipgdsf-oracle *", "HRC (Thet and Tun)", "Eagerness");
  }

  @Test
  void squidsOwnPagesAreNoTraffic() throws IOException {
    run("simulate LOG --policy lru --size 10% --json");
    String clean = out.toString();
    for (String url :
        List.of(
            "http://proxy:3128/squid-internal-mgr/info",
            "/squid-internal-static/icons/a.png",
            "cache_object://localhost/counters")) {
      Files.writeString(
          log, row(3000, "TCP_MISS/200 900 GET " + url).repeat(9), StandardOpenOption.APPEND);
    }

    run("simulate LOG --policy lru --size 10% --json");

    assertThat(out.toString()).isEqualTo(clean);
  }

  @Test
  void aDisagreementWithTheLogComesFirst() throws IOException {
    Files.writeString(
        log,
        row(0, "TCP_HIT/200 900 GET http://a.test/warm")
            + row(1, "TCP_MISS/200 900 GET http://a.test/cold"));
    String start = "The simulation disagrees with the log. Squid logged hits for 50.0 %";
    for (String command : List.of("simulate LOG --policy lru", "analyze LOG")) {
      assertThat(run(command)).isZero();
      assertThat(text()).startsWith(start).contains("already warm");
    }
    run("simulate LOG --policy lru --json");
    assertThat(err.toString()).contains(start);
    run("analyze LOG --json");
    JsonNode report = Json.read(out.toString(), JsonNode.class);
    assertThat(report.at("/agreement/unlimited/request_percent").doubleValue()).isZero();
    assertThat(report.at("/agreement/logged/request_percent").doubleValue()).isEqualTo(50);
    assertThat(report.get("requests").intValue()).isEqualTo(2);
  }

  @Test
  void aLogThatDoesNotFillTheCacheGivesNoAdvice() {
    run("simulate LOG --policy lru,gdsf --size 1000%");
    assertThat(text())
        .contains("cannot tell", "fills only 10.0 %", "times as long, or 1")
        .doesNotContain("For hits");
  }

  @Test
  void onlyALeadBeyondTheNoiseIsAdvice() {
    run("simulate LOG --policy lru,gdsf --size 5%");
    assertThat(text()).containsPattern("For hits at [^,]*, use gdsf: ");
    run("simulate LOG --policy gdsf,gdsf-sharp:lambda=1.1:delta=1 --size 5%");
    assertThat(text())
        .containsPattern("For hits at [^,]*, we cannot tell gdsf.* settle it.* clearly ahead");
    run("simulate LOG --policy lru,gdsf --size 99%");
    assertThat(text()).contains("no reason to leave Squid's default LRU").doesNotContain(", use ");
  }

  @Test
  void jsonAndCsvHaveARowForEachPolicyAndSize() throws IOException {
    run("simulate LOG --policy lru,GDSF --size 64KiB,100% --rules simple --json");
    JsonNode rows = Json.read(out.toString(), JsonNode.class);
    assertThat(rows).hasSize(4);
    assertThat(rows.get(0).fieldNames())
        .toIterable()
        .contains("policy", "size_bytes", "requests", "hit_percent", "byte_hit_percent");
    assertThat(rows.get(3).get("origin_bytes")).isEqualTo(rows.get(3).get("size_bytes"));

    run("simulate LOG --policy lru,GDSF --size 64KiB,100% --rules simple --csv");
    List<String> lines = out.toString().lines().toList();
    assertThat(lines).hasSize(5);
    assertThat(lines.get(0)).startsWith("policy,yardstick,size_bytes,requests,hits,");
    assertThat(lines.get(2)).startsWith("gdsf,false,65536,3000," + rows.get(1).get("hits") + ",");
  }

  @Test
  void analyzeSaysWhenTunnelsDominateAndEscapesHosts() throws IOException {
    String tunnel = row(3000, "TCP_TUNNEL/200 999000000 CONNECT b.test:443");
    Files.writeString(log, tunnel, StandardOpenOption.APPEND);
    assertThat(run("analyze LOG")).isZero();
    assertThat(out.toString()).contains("went through CONNECT tunnels", "<img>\\x9b2j");
  }

  @Test
  void aLogOfTunnelsCanBeAnalyzedButNotSimulated() throws IOException {
    Files.writeString(log, row(0, "TCP_TUNNEL/200 999 CONNECT b.test:443"));
    assertThat(run("analyze LOG --html " + directory.resolve("page.html"))).isZero();
    assertThat(run("simulate LOG")).isEqualTo(ExitCode.BAD_INPUT);
    assertThat(err.toString()).contains("nothing to simulate", "CONNECT");
  }

  @ParameterizedTest
  @CsvSource({
    "simulate LOG.missing, no such file",
    "simulate LOG --policy gdfs, Did you mean",
    "simulate LOG --size 0, above zero",
    "simulate LOG --size big, not a size",
    "simulate LOG --fill 0, from 1 to 100",
    "simulate LOG --warm-up NaN, from 0 to 99",
    "simulate LOG --except hots=a, Did you mean",
    "simulate LOG --json --csv, Choose one",
    "simulate LOG --html LOG, is not a page",
    "analyze LOG --rules simpel, Did you mean",
    "analyze LOG --html LOG.missing/page.html, cannot write"
  })
  void explainsBadInput(String command, String message) {
    assertThat(run(command)).isEqualTo(ExitCode.BAD_INPUT);
    assertThat(err.toString()).contains(message).hasLineCount(1);
    assertThat(out.toString()).isEmpty();
  }

  @Test
  void aPageReplacesAnEarlierPageButNeverALog() throws IOException {
    byte[] content = Files.readAllBytes(log);
    Path older = Files.copy(log, directory.resolve("access.log.1"));

    assertThat(run("analyze " + directory + " --html LOG")).isEqualTo(ExitCode.BAD_INPUT);
    assertThat(run("analyze --html LOG " + older)).isEqualTo(ExitCode.BAD_INPUT);
    assertThat(log).hasBinaryContent(content);

    Path page = directory.resolve("page.html");
    assertThat(run("analyze LOG --html " + page)).isZero();
    assertThat(run("analyze " + older + " --html " + page)).isZero();
    assertThat(page).content(UTF_8).contains("access.log.1");
  }

  @Test
  void thePageDrawsItsChartsInChromiumAndLoadsNothing() {
    Path page = directory.resolve("page.html");
    assertThat(run("simulate LOG --policy lru,gdsf --size 1% --html " + page)).isZero();
    ChromeOptions options = new ChromeOptions().setBinary(onPath("chromium"));
    options.addArguments("--headless", "--disable-background-networking");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    ChromeDriver browser =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(onPath("chromedriver")).build(),
            options);
    try {
      browser.get(page.toUri().toString());
      List<WebElement> figures = browser.findElements(By.tagName("figure"));
      assertThat(figures).hasSize(7);
      assertThat(figures.get(0).findElements(By.tagName("polyline")))
          .hasSize(2)
          .allMatch(curve -> curve.getSize().width > 200 && curve.getSize().height > 50);
      assertThat(browser.findElement(By.tagName("body")).getText())
          .contains("For hits at", "<img>\\x9b2j&amp;");
      assertThat(browser.findElements(By.cssSelector("img, script, link, [src], [href]")))
          .isEmpty();
    } finally {
      browser.quit();
    }
  }

  private static File onPath(String program) {
    return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> new File(folder, program))
        .filter(File::canExecute)
        .findFirst()
        .orElseThrow(() -> new AssertionError("Install " + program + ", as scripts/test does."));
  }

  private static String row(int second, String middle) {
    return (1_700_000_000 + second) + ".000 50 10.0.0.1 " + middle + " - HIER_DIRECT/- -\n";
  }

  private String text() {
    return out.toString().replace('\n', ' ');
  }

  private int run(String command) {
    out.getBuffer().setLength(0);
    String[] args = command.replace("LOG", log.toString()).split(" ");
    return Squidpilot.run(new PrintWriter(out), new PrintWriter(err), args);
  }
}
