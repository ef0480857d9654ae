package io.squidpilot.service.internal;

import static io.squidpilot.service.internal.TestService.request;
import static io.squidpilot.service.internal.TestService.url;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.squidpilot.engine.url.TypedUrls;
import io.squidpilot.service.admin.Choice;
import io.squidpilot.service.admin.Listed;
import io.squidpilot.service.admin.Purge;
import io.squidpilot.service.admin.RuleList;
import io.squidpilot.service.admin.RuleText;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.testing.FakeSquid;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pins, exceptions and purges. */
final class RulesTest {
  private static final String LRU = "policy = \"lru\"";
  private static final UnaryOperator<String> MIRRORS =
      url -> url.replaceFirst("//[^/]*", "//mirror.internal").replaceFirst("\\?.*", "");

  @TempDir Path home;

  @Test
  void anExceptionThatIsTakenBackPurgesNothing() {
    try (TestService service = new TestService(home, 256, "mode = \"observe\"")) {
      service.squid.minSize = 2000;
      List<String> urls = service.fill("a", 5);
      service.get("http://a.test/100/memory");
      service.add(RuleList.EXCEPTIONS, "host", "a.test");
      service.remove(RuleList.EXCEPTIONS, "host", "a.test");

      service.reload("mode = \"steer\"");
      service.clock.advance(5000);

      assertThat(service.squid.purged()).isEmpty();
      assertThat(service.list())
          .hasSameSizeAs(urls)
          .extracting(Listed::state)
          .containsOnly("ranked");
    }
  }

  @Test
  void aPinThatComesDuringARefusedPurgeHolds() {
    try (TestService service = new TestService(home, 256, LRU)) {
      String first = service.fill("a", 22).get(0);
      service.squid.refusesPurgeOf = first::equals;
      service.squid.answerMillis = 200;
      service.get(url(5, "b"));
      service.add(RuleList.PINS, "url", first);
      service.clock.advance(210);
      service.squid.refusesPurgeOf = url -> false;
      service.squid.answerMillis = 1;

      service.clock.advance(2000);
      service.fill("c", 30);

      assertThat(service.squid.purged()).hasSizeGreaterThan(25).doesNotContain(first);
    }
  }

  @Test
  void sizeRulesMeanTheBodyHoweverTheObjectCame() {
    try (TestService service = new TestService(home, 256, LRU)) {
      service.get("http://a.test/100/logged");
      service.get("http://a.test/4096/kept");
      service.stop();
      service.get("http://a.test/4095/found-on-disk");
      service.get("http://a.test/20000/kept");
      service.get("http://a.test/20001/large");
      service.start();

      service.reload(LRU, "exceptions.smaller_than = \"4KiB\"", "exceptions.larger_than = 20000");
      service.serve(request("http://a.test/100/chunked").replyHeader("Content-Length", ""));
      service.clock.advance(1000);

      assertThat(service.squid.urls())
          .containsExactlyInAnyOrder("http://a.test/4096/kept", "http://a.test/20000/kept");
    }
  }

  @Test
  void commandsReachWhatIsOnlyInMemory() {
    try (TestService service = new TestService(home, 256, LRU)) {
      service.squid.minSize = 32_768;
      String index = "http://a.test/4000/index?v=1";
      String page = "http://a.test/4000/page";
      Stream.of(index, page, "http://a.test/4000/other").forEach(service::get);

      assertThat(service.why(page).stored()).isTrue();
      assertThat(service.why(page).summary()).contains("memory");
      Choice pages = new Choice(List.of(), List.of(new RuleText("regex", "page", 0)));
      assertThat(service.ask(Purge.PLAN, pages).objects()).isOne();
      assertThat(service.ask(Purge.RUN, pages).purged()).isOne();
      assertThat(service.why(page).summary()).contains("an operator purged it");

      service.add(RuleList.EXCEPTIONS, "regex", "index");
      service.clock.advance(200);
      assertThat(List.of(service.get(index), service.get(index), service.get(index)))
          .containsOnly(false);
      assertThat(service.get("http://a.test/4000/other")).isTrue();
    }
  }

  @Test
  void commandsFindAUrlHoweverItsClientsSpeltIt() {
    try (TestService service = new TestService(home, 256)) {
      service.get(url(1, "men%C3%BC%201"));
      service.get(url(1, "men%c3%bc%201"));
      String typed = TypedUrls.url(url(1, "menü 1").replace("a.test", "A.test:80"));

      assertThat(service.why(typed).objects()).hasSize(2);
      assertThat(service.ask(Purge.RUN, new Choice(List.of(typed), List.of())).purged())
          .isEqualTo(2);
      assertThat(service.squid.urls()).isEmpty();
    }
  }

  @Test
  void anExceptedObjectGoesWhicheverLogComesFirst() {
    try (TestService service = new TestService(home, 256, "exceptions.regexes = [\"secret\"]")) {
      service.get("http://a.test/100/secret?first");
      service.storeLogPath = delivery -> service.clock.after(10, delivery);
      service.get("http://a.test/100/secret?second");
      service.clock.advance(200);

      assertThat(service.squid.urls()).isEmpty();
      assertThat(service.count(Counter.SQUID_REMOVALS)).isZero();
    }
  }

  @Test
  void commandsFindARenamedObjectByAnyUrlThatLedToIt() {
    try (TestService service = new TestService(home, 256, LRU)) {
      service.squid.storeId = MIRRORS;
      String first = "http://one.test/5000/a.rpm?signature=secret";
      String second = "http://two.test/5000/a.rpm";
      Stream.of(first, second, "http://one.test/5000/b.rpm", "http://one.test/5000/c.rpm")
          .forEach(service::get);

      assertThat(List.of(service.why(first).stored(), service.why(second).stored()))
          .containsOnly(true);
      assertThat(service.add(RuleList.PINS, "url", first).objects()).isOne();
      service.get(second);
      service.stop();
      service.start();
      assertThat(service.add(RuleList.EXCEPTIONS, "prefix", "http://one.test/5000/b").objects())
          .isOne();
      assertThat(
              service
                  .ask(Purge.RUN, new Choice(List.of("http://one.test/5000/c.rpm"), List.of()))
                  .bytes())
          .isEqualTo(8192);

      assertThat(service.list())
          .extracting(Listed::url, Listed::state)
          .containsExactly(tuple("http://mirror.internal/5000/a.rpm", "pinned"));
      assertThat(
              service
                  .ask(
                      Purge.RUN,
                      new Choice(List.of("http://never-asked.test/5000/a.rpm"), List.of()))
                  .purged())
          .isOne();
      assertThat(service.squid.urls()).isEmpty();
    }
  }

  @Test
  void aQueryThatTheHelperDropsIsNotSaved() throws IOException {
    try (TestService service = new TestService(home, 256, LRU)) {
      service.squid.storeId = MIRRORS;
      service.get("http://one.test/50000/a.rpm?signature=secret");
    }

    assertThat(
            Files.readString(home.resolve("state/catalog.db"), ISO_8859_1)
                .contains("one.test/50000/a.rpm?"))
        .isTrue();
    assertThat(Files.readString(home.resolve("state/catalog.db"), ISO_8859_1).contains("secret"))
        .isFalse();
  }

  @Test
  void purgeSaysWhatSquidRefusedAndWhenItCannotAct() {
    try (TestService service = new TestService(home, 256, LRU)) {
      service.squid.refusesPurgeOf = url -> url.endsWith("a1");
      service.fill("a", 3);
      Choice all = new Choice(List.of(), List.of(new RuleText("host", "a.test", 0)));

      assertThat(service.ask(Purge.RUN, all)).isEqualTo(new Purge(3, 30 * FakeSquid.BLOCK, 2, 1));

      service.squid.stop();
      service.clock.advance(1000);
      assertThatThrownBy(() -> service.ask(Purge.RUN, all))
          .hasMessageContaining("Squid does not answer");
    }
  }

  @Test
  void aPinEndsOnTimeAndKeepsToItsBudget() {
    try (TestService service = new TestService(home, 256, LRU, "pin_budget = 10")) {
      service.fill("a", 3);
      long end = service.clock.millis() / 1000 + 60;

      RuleList pins =
          service.ask(
              RuleList.PINS,
              new RuleList.Change(List.of(new RuleText("host", "a.test", end)), List.of()));

      assertThat(pins).extracting(RuleList::objects, RuleList::overBudget).containsExactly(3L, 1L);
      service.clock.advance(62_000);
      assertThat(service.status().catalog().pinnedObjects()).isZero();
    }
  }
}
