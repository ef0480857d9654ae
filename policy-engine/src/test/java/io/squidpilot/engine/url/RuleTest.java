package io.squidpilot.engine.url;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.squidpilot.engine.text.BadInputException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class RuleTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '\0',
      textBlock =
          """
          URL ! HTTP://Example.ORG:80/A#top ! http://example.org/A ! http://example.org/a
          URL ! https://me:pw@example.org.:0443 ! https://example.org/ ! https://example.org/a
          URL ! http://example.org?a=* ! http://example.org/?a=* ! http://example.org/?a=b
          URL ! <http://a.test/x>, ! http://a.test/x ! http://a.test/x,
          URL ! \u201chttp://a.test/x\u201d\u200b ! http://a.test/x ! http://a.test/xy
          URL ! [the file](http://a.test/x_(1)) ! http://a.test/x_(1) ! http://a.test/x_
          URL ! http://a.test/men\u00fc 1.pdf ! http://a.test/men%C3%BC%201.pdf ! http://a.test/menu%201.pdf
          URL ! http://a.test/men\u00fc ! http://a.test/men%c3%bc ! http://a.test/men%FC
          URL ! http://a.test/men\u00fc ! http://a.test/menu%CC%88 ! http://a.test/menu
          URL ! http://a.test/men%C3%BC ! http://a.test/men\u00c3\u00bc ! http://a.test/men
          URL ! http://a.test/~me/a%2Fb ! http://a.test/%7Eme/a%2fb ! http://a.test/~me/a/b
          URL ! http://a.test/a/../b\\c ! http://a.test/b/c ! http://a.test/a/b/c
          URL ! http://B\u00fccher.example/ ! http://xn--bcher-kva.example/ ! http://bucher.example/
          URL ! http://[::1]:80/ ! http://[::1]/ ! http://[::1]:80/a
          PREFIX ! http://Example.org:80/a/ ! http://example.org/a/b ! http://example.org/A/b
          PREFIX ! 'http://a.test/account/*' ! http://a.test/account/1 ! http://a.test/accounts
          PREFIX ! http://a.test/account/.* ! http://a.test/account/1 ! http://a.test/accounts
          PREFIX ! http://a.test/x/. ! http://a.test/x/.git ! http://a.test/x/git
          PREFIX ! http://A.test:80 ! http://a.test/ ! http://a.test:8080/
          PREFIX ! http://10.1. ! http://10.1.2.3/ ! http://10.10.2.3/
          PREFIX ! HTTPS:// ! https://a.test/ ! http://a.test/
          PREFIX ! http://CDN.internal/\u00e9 ! http://CDN.internal/%C3%A9t ! http://CDN.internal/e
          HOST ! https://WWW.Example.org/ ! http://www.example.org:81/a ! http://example.org/
          HOST ! example.org.:443 ! https://example.org/ ! https://example.org.uk/
          HOST ! example.org:8080 ! http://example.org:8080/ ! http://example.org/
          HOST ! "*.b\u00fccher.example/*" ! http://a.xn--bcher-kva.example/ ! http://a.example/
          HOST ! 2001:DB8::1 ! http://[2001:db8::1]:81/ ! http://[2001:db8::11]/
          HOST ! [2001:db8::1]:81 ! http://[2001:db8::1]:81/ ! http://[2001:db8::1]/
          REGEX ! -i \\.ISO$ ! http://a.test/x.iso ! http://a.test/x.iso.sig
          REGEX ! '\\.iso$' ! http://a.test/x.iso ! http://a.test/xiso
          REGEX ! men[\u00fc\u00f6] 1 ! http://a.test/men%C3%BC%201 ! http://a.test/men%C3%A4%201
          """)
  void meansWhatWasTyped(Rule.Kind kind, String typed, String meant, String other) {
    Rule rule = Rule.forProxy(kind, typed);

    assertThat(rule.matches(meant, "", -1)).isTrue();
    assertThat(rule.matches(other, "", -1)).isFalse();
    assertThat(new Rule(kind, rule.value())).isEqualTo(rule);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      textBlock =
          """
          Content-Type: Text/HTML; charset=utf-8 ! text/html ! text/html5
          video/ ! Video/mp4 ! videos/mp4
          application/vnd.ms-* ! application/vnd.ms-excel ! application/vnd.apple
          binary/octet-stream ! binary/octet-stream;x=y ! application/octet-stream
          """)
  void typesAreComparedWithoutParameters(String typed, String meant, String other) {
    Rule rule = new Rule(Rule.Kind.TYPE, typed);

    assertThat(rule.matches("", meant, -1)).isTrue();
    assertThat(rule.matches("", other, -1)).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      textBlock =
          """
          URL ! www.example.org/a ! is not a URL
          URL ! http://a.test/dir/* ! has a star
          URL ! http://a.test/a, ! ends in punctuation
          URL ! http://a.test/a http://a.test/b ! a row or a list
          URL ! http://a.test/a,http://a.test/b ! a row or a list
          URL ! http://a.test/a\t40 ! a row or a list
          URL ! http://a.test/very-lo\u2026 ! cut short
          URL ! http://a.test/men\ufffd ! not in UTF-8
          URL ! htps://a.test/ ! scheme
          URL ! http:///a ! no valid host
          URL ! http://a.test:99999/ ! no valid port
          URL ! http://http://a.test/ ! twice
          URL ! http://fa\u00df.example/ ! xn--
          URL ! /index.html ! can never match
          PREFIX ! /account/ ! can never match
          PREFIX ! http://a.test/*/private/ ! has a star
          PREFIX ! http://*.a.test/ ! star in its host
          PREFIX ! http://a.test/app#/inbox ! fragment
          PREFIX ! ^http://a.test/ ! starts no URL
          HOST ! a.test/private ! is not a host
          HOST ! 10.0.0.0/8 ! is not a host
          HOST ! a.test, b.test ! no valid host
          HOST ! a.* ! star in its host
          HOST ! . ! no valid host
          REGEX ! ^/account/ ! can never match
          REGEX ! ^example\\.org ! can never match
          REGEX ! ^https?://www\\.Example ! capitals
          REGEX ! \\\\.iso$ ! doubled backslash
          REGEX ! *.iso ! not a regular expression
          TYPE ! vidoe/* ! Did you mean "video"
          TYPE ! video/*, audio/* ! not a content type
          TYPE ! */json ! not a content type
          SMALLER_THAN ! 0 ! nothing is smaller
          QUERY ! token ! takes no value
          """)
  void whatCanNeverMatchIsRefusedWithTheCause(Rule.Kind kind, String typed, String cause) {
    assertThatThrownBy(() -> Rule.forProxy(kind, typed))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      textBlock =
          """
          URL ! http://a.test/dir/* ! http://a.test/dir/*
          URL ! http://a.test/a, ! http://a.test/a,
          PREFIX ! http://a.test/*/b ! http://a.test/*/b/c
          PREFIX ! http://A.test/a/* ! http://a.test/a/b
          HOST ! a..test ! http://a..test/
          REGEX ! \\\\.iso ! http://a.test/\\xiso
          """)
  void aSavedRuleStillLoads(Rule.Kind kind, String saved, String url) {
    assertThat(Rule.saved(kind, saved).matches(url, "", -1)).isTrue();
  }

  @Test
  void spellingsOfOneRuleAreEqual() {
    assertThat(new Rule(Rule.Kind.PREFIX, "HTTP://a.test:80/\u00fc/*"))
        .isEqualTo(new Rule(Rule.Kind.PREFIX, "http://a.test/%c3%bc/"))
        .hasSameHashCodeAs(new Rule(Rule.Kind.PREFIX, "http://a.test/%C3%BC/"));
    assertThat(new Rule(Rule.Kind.LARGER_THAN, "1 GB"))
        .isEqualTo(new Rule(Rule.Kind.LARGER_THAN, "1024MiB"));
  }

  @Test
  void aUrlIsLookedUpAsEachClientSpellsIt() {
    assertThat(Spellings.of(TypedUrls.url("http://a.test/\u00fc")))
        .startsWith("http://a.test/\u00c3\u00bc")
        .contains("http://a.test/%C3%BC", "http://a.test/%c3%bc", "http://a.test/u%CC%88");
    assertThat(Spellings.of("http://a.test/%C3%bc%2A{"))
        .startsWith("http://a.test/%C3%bc%2A{")
        .contains("http://a.test/%C3%BC*{", "http://a.test/%C3%BC%2A%7B");
    assertThat(Spellings.of("http://a.test/plain?a=b%26c")).hasSize(1);
  }

  @Test
  void anyTextIsRefusedOrUnderstoodForGood() {
    List<String> pieces =
        List.of(
            "http://", "a", "B", ".", "/", ":", "80", "*", "?", "#", "%", "%c3", "%BC", "\u00fc",
            " ", "\"", "[", "]", "<", ">", "@", "\\", ",", "..");
    Random random = new Random(1);
    int understood = 0;
    for (int i = 0; i < 30_000; i++) {
      StringBuilder typed = new StringBuilder(List.of("", "http://", "http://a/").get(i % 3));
      random.ints(random.nextInt(7), 0, pieces.size()).forEach(n -> typed.append(pieces.get(n)));
      Rule.Kind kind = Rule.Kind.values()[random.nextInt(3)];
      Rule rule;
      try {
        rule = new Rule(kind, typed.toString());
      } catch (BadInputException refused) {
        continue;
      }
      understood++;
      assertThat(Rule.saved(kind, rule.value())).as("%s", typed).isEqualTo(rule);
      if (kind == Rule.Kind.URL && !rule.value().startsWith("/")) {
        String url = TypedUrls.url(typed.toString());
        assertThat(rule.matches(Spellings.asSent(url), "", -1)).as("%s", typed).isTrue();
        assertThat(Spellings.of(url))
            .as("%s", typed)
            .startsWith(url)
            .noneMatch(name -> name.contains(" "));
      }
    }
    assertThat(understood).isGreaterThan(5000);
  }
}
