package io.squidpilot.cli.setup;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.internal.squid.CacheDir;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How the lines are fitted to a squid.conf, in which a semicolon here stands for a line's end. */
final class HookupTest {
  private static final Config DEFAULTS = Config.parse("", "defaults");
  private static final String SCANNER =
      "icap_enable on;icap_service av respmod_precache icap://127.0.0.1:1/av;";

  @TempDir private Path directory;

  @ParameterizedTest
  @CsvSource({
    "http_port 3128, false",
    "ascii_port 3128;http_port 80, false",
    "http_port 0.0.0.0:3128, false",
    "http_port [::]:3128, false",
    "http_port localhost:3128, false",
    "http_port 10.9.9.9:3128 intercept;http_port 127.0.0.1:3128, false",
    "http_port 13128, true",
    "http_port [::1]:3128, true",
    "http_port 10.9.9.9:3128, true",
    "http_port 10.9.9.9:3128 intercept, true",
    "http_port 3128 accel defaultsite=a.test, false",
    "workers 2;http_port 312${process_number};http_port 3128, false",
    "http_port 80;if false;http_port 3128;endif, true",
    "https_port 443 accel, true"
  })
  void aPortIsAddedUnlessOneTakesOurRequests(String theirs, boolean added) throws IOException {
    assertThat(lines(theirs).contains("\nhttp_port 127.0.0.1:3128\n")).isEqualTo(added);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http_port 3128 intercept",
        "http_port 0.0.0.0:3128 tproxy",
        "http_port 127.0.0.1:3128 require-proxy-header",
        "http_port 3128 accel defaultsite=a.test no-vhost",
        "http_port 3128 accel vport=80",
        "http_port 3128 accel ignore-cc",
        "http_port 3128 accel;https_port 443 accel",
        "https_port 3128 accel"
      })
  void aPortWithAnotherUseIsNeverTaken(String theirs) throws IOException {
    assertThatThrownBy(() -> lines(theirs))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("squid.conf:1", "free port in squid.proxy");
    assertThat(findings(theirs + ";" + lines(""), "hookup"))
        .singleElement()
        .matches(finding -> finding.is(Finding.Result.FAILURE));
  }

  @ParameterizedTest
  @CsvSource({
    "redirect_program /bin/cat, url_rewrite_access deny",
    "storeurl_rewrite_program /bin/cat, store_id_access deny",
    SCANNER
        + "icap_access av allow all, adaptation_service_chain squidpilot_chain av squidpilot_resp",
    SCANNER + "icap_class pool av;icap_access pool allow all, chooses which replies pool sees"
  })
  void olderNamesOfDirectivesCount(String theirs, String expected) throws IOException {
    assertThat(lines(theirs)).contains(expected);
  }

  @Test
  void doctorReadsOlderNamesToo() throws IOException {
    assertThat(findings("no_cache deny all", "cache_rules")).hasSize(1);
    assertThat(read("cache_swap_log /state").value("cache_swap_state", "")).isEqualTo("/state");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"icap_access av allow all", "icap_class pool av;icap_access pool allow all"})
  void aScannerThatOurRulePreemptsIsFound(String rules) throws IOException {
    String theirs = SCANNER + rules;

    assertThat(findings(lines("") + theirs, "scanner")).hasSize(1);
    assertThat(findings(lines(theirs) + theirs, "scanner")).isEmpty();
  }

  @Test
  void aScannerWithoutATimeoutIsPointedOut() throws IOException {
    String patient = SCANNER + "icap_io_timeout 2 minutes";

    assertThat(lines(SCANNER)).contains("# TO DO: add 'icap_io_timeout");
    assertThat(findings(lines(SCANNER) + SCANNER, "fail_open"))
        .singleElement()
        .matches(finding -> finding.is(Finding.Result.WARNING))
        .matches(finding -> finding.message().contains("15 minutes"));
    assertThat(lines(patient)).doesNotContain("icap_io_timeout");
    assertThat(findings(lines(patient) + patient, "fail_open")).isEmpty();
  }

  @Test
  void theStrictParserIsNotMetWithAHelperWhoseSlotIsTaken() throws IOException {
    assertThat(findings("relaxed_header_parser off;store_id_program /bin/cat", "variants"))
        .flatExtracting(Finding::lines)
        .containsExactly("relaxed_header_parser on");
  }

  @ParameterizedTest
  @CsvSource({
    "w${process_number}.conf, w1.conf",
    "${service_name}.conf, w1.conf w2.conf web.conf",
    "*b.conf, web.conf",
    ".*.conf, .web.conf"
  })
  void includesFindTheFilesThatSquidWould(String pattern, String expected) throws IOException {
    for (String name : List.of("w1.conf", "w2.conf", "web.conf", ".web.conf")) {
      Files.writeString(directory.resolve(name), "cache_log " + name);
    }

    assertThat(read("include " + directory + "/" + pattern).all("cache_log"))
        .extracting(line -> line.argument(0))
        .containsExactly(expected.split(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "'', http_access allow !all",
    "http_access allow localhost, http_access allow !all",
    "http_access deny all, ''",
    "acl p method PURGE;http_access deny all, http_access deny !all",
    "http_access deny all;no_cache allow x, cache allow !all",
    "http_access deny all;store_miss allow x;store_miss deny y, ''",
    "http_access deny all;store_miss allow x, store_miss allow !all",
    "http_access deny all;stats_collection allow x, stats_collection allow !all",
    "http_access deny all;collapsed_forwarding_access allow x, collapsed_forwarding_access allow"
        + " !all",
    "http_access deny all;redirect_program p;redirector_access allow x, url_rewrite_access allow"
        + " !all",
    "http_access deny all;store_id_program p;store_id_access allow x, store_id_access allow !all"
  })
  void eachListEndsWithTheActionThatItsDefaultRestsOn(String theirs, String expected)
      throws IOException {
    assertThat(
            lines(theirs)
                .lines()
                .filter(line -> line.matches("\\w+ (allow|deny) !all"))
                .collect(joining()))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "if false;include /absent;cache_log a;else;cache_log b;endif, b",
    "if ${process_number} = 2;cache_log a;endif;cache_log b, b",
    "if ${process_number} = 2;cache_log a;endif;cache_log b;workers 2, a b",
    "workers 2;if ${process_number}=3;cache_log a;else;cache_log b;endif, b",
    "if 1 = 1;if 1 = 2;cache_log a;endif;cache_log b;endif, b",
    "if false;if true;cache_log a;endif;cache_log b;endif, a",
    "cache_log \\;# a comment;;a # another, a"
  })
  void linesThatSquidIgnoresAreLeftOut(String text, String expected) throws IOException {
    assertThat(read(text).all("cache_log"))
        .flatExtracting(SquidConf.Directive::arguments)
        .containsExactly(expected.split(" "));
  }

  @Test
  void aScannerThatIsTurnedOffStaysOff() throws IOException {
    String theirs = SCANNER.replace("icap_enable on;", "") + "adaptation_access av allow all;";

    assertThat(lines(theirs)).doesNotContain("icap_enable", "adapt::").contains("ICAP is off");
    assertThat(findings(lines(theirs) + theirs, "hookup")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "workers 2;cache_dir aufs /c${process_number} 9 1 1, shared_memory, memory_cache_shared off",
    "workers 2;memory_cache_shared on;cache_dir diskd /c${process_number} 9 1 1, shared_memory,"
        + " memory_cache_shared off",
    "workers 2;memory_cache_shared off;cache_dir aufs /c 9 1 1, shared_dir, cache_dir aufs"
        + " /c/${process_number} 9 1 1",
    "workers 2;cache_mem 0;cache_dir rock /r 9;cache_dir ufs /c${process_number} 9 1 1,"
        + " mixed_stores, ''",
    "cache_peer b sibling 1 2 htcp proxy-only, htcp, cache_peer b sibling 1 2 proxy-only"
        + " htcp=no-purge-clr",
    "cache_peer b sibling 1 2 htcp=oldsquid, htcp, cache_peer b sibling 1 2 htcp=oldsquid"
        + " htcp=no-purge-clr",
    "cachemgr_passwd disable info;cachemgr_passwd none all, manager, cachemgr_passwd none storedir"
        + " info"
  })
  void harmfulLayoutsAreRefusedWithTheLineToUse(String theirs, String check, String line)
      throws IOException {
    assertThat(ConfChecks.beforeAttaching(DEFAULTS, read(theirs)))
        .filteredOn(finding -> finding.is(Finding.Result.FAILURE))
        .singleElement()
        .matches(finding -> finding.check().equals(check))
        .matches(finding -> String.join("", finding.lines()).equals(line));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "workers 2;memory_cache_shared off;cache_dir aufs /c${process_number} 9 1 1",
        "workers 2;cache_mem 0 MB;if ${process_number} = 1;cache_dir aufs /a 9 1 1;else;cache_dir"
            + " aufs /b 9 1 1;endif",
        "workers 4;cache_dir rock /r 9",
        "cache_dir aufs /c 9 1 1;maximum_object_size 1 GB",
        "cache_dir aufs /c 9 1 1;cache_peer b sibling 1 2 htcp=oldsquid,no-clr;cache_peer htcp"
            + " parent 1 2",
        "cache_dir aufs /c 9 1 1;if false;cache deny all;endif",
        "cache_dir aufs /c 9 1 1;cachemgr_passwd none info storedir;cachemgr_passwd secret all"
      })
  void soundLayoutsPassWithoutAWord(String theirs) throws IOException {
    assertThat(ConfChecks.beforeAttaching(DEFAULTS, read(theirs))).isEmpty();
  }

  @Test
  void directoriesAreWeighedTogetherAgainstTheirFileSystem() {
    CacheDir dir = new CacheDir(0, 0, "aufs", "/c", 100 << 20, 60 << 20, 4096, 1, 1, 0);

    assertThat(StoreChecks.room(List.of(dir), 40 << 20)).isEmpty();
    assertThat(StoreChecks.room(List.of(dir, dir), 40 << 20))
        .flatExtracting(Finding::lines)
        .containsOnly("cache_dir aufs /c 64 ...");
  }

  @Test
  void squid4IsNotAskedWhileItCollapsesRequests() throws IOException {
    String never = "(?m)^acl squidpilot_judged .* !all$";
    String before = Hookup.lines(DEFAULTS, read(""), Veto.HEADER);

    assertThat(before).doesNotContainPattern(never).doesNotContain("annotate_transaction");
    assertThat(findings(before + "collapsed_forwarding on", "hookup"))
        .flatExtracting(Finding::lines)
        .anyMatch(line -> line.matches(never));
  }

  @ParameterizedTest
  @CsvSource({
    "'', adaptation_service_chain c av squidpilot_resp;adaptation_access c allow all, 1",
    "'', adaptation_service_chain c av squidpilot_resp;adaptation_access c allow squidpilot_judged,"
        + " 0",
    "collapsed_forwarding_access allow all;, collapsed_forwarding on, 1",
    "'', collapsed_forwarding on;collapsed_forwarding_access allow all, 0"
  })
  void rulesThatUndoOurChoiceOfRepliesAreFound(String above, String below, int count)
      throws IOException {
    assertThat(findings(above + lines(SCANNER + below) + SCANNER + below, "route")).hasSize(count);
  }

  private SquidConf read(String text) throws IOException {
    return SquidConf.read(
        Files.writeString(directory.resolve("squid.conf"), text.replace(';', '\n')));
  }

  private String lines(String theirs) throws IOException {
    return Hookup.lines(DEFAULTS, read(theirs), Veto.NOTE);
  }

  private List<Finding> findings(String text, String check) throws IOException {
    return ConfChecks.run(DEFAULTS, read(text)).stream()
        .filter(finding -> finding.check().equals(check))
        .toList();
  }
}
