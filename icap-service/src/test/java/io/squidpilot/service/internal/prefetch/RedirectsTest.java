package io.squidpilot.service.internal.prefetch;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class RedirectsTest {
  @ParameterizedTest
  @CsvSource({
    "HTTPS://B.test:443, https://b.test/",
    "//b.test/x?s=a|b#part, http://b.test/x?s=a|b",
    "/x y, http://a.test/x%20y",
    "../x?to=http://c/../d, http://a.test/x?to=http://c/../d",
    "./x, http://a.test/dir/x",
    "?q=2, http://a.test/dir/file?q=2",
    "ftp://b.test/x,",
    "mailto:someone,",
    "http:///x,",
    "http://me@b.test/x,",
    "http://b.test/squid-internal-mgr/info,",
    "http://localhost:1347/,",
    "http://127.0.0.1/,",
    "http://[::1]/,"
  })
  void aLocationIsResolvedOrRefused(String location, String expected) {
    assertThat(Redirects.resolve("http://a.test/dir/file?q=/1", location)).isEqualTo(expected);
  }
}
