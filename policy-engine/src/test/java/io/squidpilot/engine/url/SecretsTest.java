package io.squidpilot.engine.url;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Base64;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class SecretsTest {
  @ParameterizedTest
  @CsvSource({
    "http://a/p?page=2&q=red+shoes, http://a/p?page=2&q=red+shoes",
    "http://a/p?, http://a/p?",
    "http://a/p?sig=7&v=1.2.3, http://a/p?sig=***&v=1.2.3",
    "http://a/p?X-Amz-Security-Token=abc, http://a/p?X-Amz-Security-Token=***",
    "http://a/p?kef=9f86d081884c7d659a2f, http://a/p?kef=***",
    "http://a/p?eyJhbGciOiJIUzI1NiJ9eyJzdWIiOiIx==, http://a/p?***",
    "ftp://me:word@a/p@2, ftp://***@a/p@2",
    "http://a/exp=1~acl=%2F~hmac=2f/f.zip, http://a/exp=1~acl=%2F~hmac=***/f.zip",
    "http://a/f.zip;jsessionid=1, http://a/f.zip;jsessionid=***",
    "http://a/Zk3x9QvT0bLm7RwYc2HdNg/f.zip?n=1, http://a/***/f.zip?n=1",
    "http://a/get/eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2ln, http://a/get/***",
    "http://a/t/ab-9f86d081-884c-7d65-9a2f-eaa0c55ad015/f.conda, http://a/t/***/f.conda",
    "http://a/9f86d081884c7d659a2feaa0c55ad015/1900000000/f, http://a/***/1900000000/f",
    "http://a/202612241200/9f86d081884c7d659a2feaa0c55ad015/f, http://a/202612241200/***/f",
    "'http://a/9f86d081884c7d659a2feaa0c55ad015,1900000000/f', http://a/***/f"
  })
  void secretsAreMaskedAndTheRestIsKept(String url, String expected) {
    assertThat(Secrets.redact(url)).isEqualTo(expected);
    assertThat(Secrets.redact(expected)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "packages/9f/86/d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08/a-1.whl",
        "v2/a/blobs/sha256:9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08",
        "store/RunIISummer20UL18MiniAODv2/106X_upgrade2018_realistic_v16_L1v1-v2/a.root",
        "table/day=2024-01-01/Qt5Core-5.15.2-x86_64Win10x64.7z"
      })
  void namesAndDigestsInAPathAreKept(String path) {
    assertThat(Secrets.redact("http://a/" + path)).endsWith(path);
  }

  @ParameterizedTest
  @CsvSource({
    "http://a/pool/libfoo2/libfoo2_1.2-3_amd64.deb, http://a/pool/libfoo2/libfoo2_1.2-3_amd64.deb",
    "http://a/sha256/9f86d081884c7d659a2feaa0c55ad015/data,"
        + " http://a/sha256/9f86d081884c7d659a2feaa0c55ad015/data",
    "http://a/9f86d081884c7d659a2feaa0c55ad015/f.zip, http://a/***/f.zip",
    "http://a/9f86d081884c7d65/Zk3x9QvT0bLm7RwY/f.zip, http://a/***/***/f.zip",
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
