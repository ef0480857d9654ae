package io.squidpilot.engine.url;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Base64;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class SecretsTest {
  @ParameterizedTest
  @CsvSource({
    "http://a/p?page=2&q=red+shoes, http://a/p?page=2&q=red+shoes",
    "http://a/p?, http://a/p?",
    "http://a/p?sig=7&v=1.2.3, http://a/p?sig=***&v=1.2.3",
    "http://a/p?X-Amz-Security-Token=abc, http://a/p?X-Amz-Security-Token=***",
    "http://a/p?kef=9f86d081884c7d659a2f, http://a/p?kef=***",
    "http://a/p?eyJhbGciOiJIUzI1NiJ9eyJzdWIiOiIx==, http://a/p?***",
    "ftp://me:word@a/p@2, ftp://***@a/p@2"
  })
  void secretsAreMaskedAndTheRestIsKept(String url, String expected) {
    assertThat(Secrets.redact(url)).isEqualTo(expected);
    assertThat(Secrets.redact(expected)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "http://a/pool/libfoo2/libfoo2_1.2-3_amd64.deb, http://a/pool/libfoo2/libfoo2_1.2-3_amd64.deb",
    "http://a/sha256/9f86d081884c7d659a2feaa0c55ad015/data,"
        + " http://a/sha256/9f86d081884c7d659a2feaa0c55ad015/data",
    "http://a/9f86d081884c7d659a2feaa0c55ad015/f.zip, http://a/***/f.zip",
    "http://a/exp=1~hmac=2/f.zip, http://a/***/f.zip",
    "http://a/f.zip;jsessionid=1, http://a/f.zip;***"
  })
  void tokensInAPathAreMasked(String url, String expected) {
    assertThat(Secrets.redactPath(url)).isEqualTo(expected);
  }

  @Test
  void randomSignaturesAreFoundUnderAnyName() {
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      byte[] bytes = new byte[16 + random.nextInt(50)];
      random.nextBytes(bytes);
      String value =
          i % 2 == 0
              ? HexFormat.of().formatHex(bytes)
              : Base64.getUrlEncoder().encodeToString(bytes);

      assertThat(Secrets.redact("http://a/p?x=" + value)).isEqualTo("http://a/p?x=***");
    }
  }
}
