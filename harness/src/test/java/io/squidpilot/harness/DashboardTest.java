package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.blocks;
import static io.squidpilot.harness.Scenarios.eventually;
import static io.squidpilot.harness.Scenarios.hit;
import static io.squidpilot.harness.Scenarios.rig;
import static io.squidpilot.harness.Scenarios.store;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import java.io.File;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;

/** The dashboard in Chromium, on a real Squid. */
final class DashboardTest {
  private static final String MARKUP = "<img/src=x/onerror=document.title='broken'><b>bold</b>";

  @Test
  void showsTheCacheAndKeepsUrlsAsText() {
    ChromeDriver browser = chromium();
    try (Rig rig = rig().pilotLines("policy = \"lru\"").start()) {
      // Together they pass our target and stay under Squid's own mark.
      String evicted = blocks(10, "gone" + MARKUP + "?token=secret");
      String kept = blocks(110, "kept" + MARKUP + "?token=secret");
      List.of(evicted, blocks(110, "other"), kept).forEach(path -> store(rig, path));
      hit(rig, kept);
      String page = "http://127.0.0.1:" + rig.pilot().port("web") + "/";

      browser.get(page);
      eventually(() -> assertThat(text(browser, "evictions")).contains("gone" + MARKUP + "?"));
      eventually(() -> assertThat(text(browser, "hosts")).contains("127.0.0.1", " KiB"));
      assertThat(text(browser, "figures")).contains("25.0 %", "of 4 requests");
      assertThat(text(browser, "policies")).contains("LRU", "GDSF", "LFUDA");
      assertThat(browser.findElements(By.tagName("canvas"))).hasSize(4);

      search(browser, rig.origin().url(kept));
      eventually(() -> assertThat(text(browser, "why")).contains("kept" + MARKUP, "Stored"));
      search(browser, rig.origin().url(evicted));
      eventually(() -> assertThat(text(browser, "why")).contains("the policy evicted it"));

      assertThat(browser.findElements(By.cssSelector("main img, main b"))).isEmpty();
      assertThat(browser.getTitle()).isEqualTo("squidpilot");
      assertThat(browser.getPageSource()).doesNotContain("secret");
      assertThat(Client.once(rig.pilot().port("web"), "GET", "/dashboard/overview").text())
          .contains("gone")
          .doesNotContain("secret");
      assertThat(
              (List<?>)
                  browser.executeScript(
                      "return performance.getEntriesByType('resource').map(r => r.name)"))
          .isNotEmpty()
          .allMatch(url -> url.toString().startsWith(page));
      assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();

      assertFitsAPhoneAndFollowsTheTheme(browser);

      rig.pilot().kill();
      eventually(() -> assertThat(text(browser, "problems")).contains("does not answer"));
    } finally {
      browser.quit();
    }
  }

  private static void assertFitsAPhoneAndFollowsTheTheme(ChromeDriver browser) {
    browser.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", 360, "height", 740, "deviceScaleFactor", 1, "mobile", false));
    eventually(
        () ->
            assertThat((Long) browser.executeScript("return document.documentElement.scrollWidth"))
                .isLessThanOrEqualTo(360));
    assertThat(backgroundIn(browser, "dark")).isNotEqualTo(backgroundIn(browser, "light"));
  }

  private static String backgroundIn(ChromeDriver browser, String theme) {
    browser.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", theme))));
    return browser.findElement(By.tagName("body")).getCssValue("background-color");
  }

  private static void search(ChromeDriver browser, String url) {
    WebElement box = browser.findElement(By.id("url"));
    box.clear();
    box.sendKeys(url, Keys.ENTER);
  }

  private static String text(ChromeDriver browser, String id) {
    return browser.findElement(By.id(id)).getText();
  }

  /** Given a driver, Selenium downloads none; and this browser can resolve no outside name. */
  private static ChromeDriver chromium() {
    File driver = new File(Processes.run("sh", "-c", "command -v chromedriver").strip());
    return new ChromeDriver(
        new ChromeDriverService.Builder()
            .usingDriverExecutable(driver)
            .withTimeout(Duration.ofMinutes(1))
            .build(),
        new ChromeOptions()
            .addArguments(
                "--headless=new",
                "--no-sandbox",
                "--no-proxy-server",
                "--disable-dev-shm-usage",
                "--disable-gpu",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"));
  }
}
