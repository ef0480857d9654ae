package io.squidpilot.service.internal.squid;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

final class ObjectNameTest {
  @Test
  void survivesItsStoredForm() {
    for (String url :
        List.of(
            "http://a.test/", "https://a.test/\u00ff?http://b", "ftp://a.test/", "http://", "")) {
      for (String mark : List.of("", "accept-encoding=\"gzip\", origin")) {
        for (String type : List.of("", "text/html", "TEXT/HTML", "font/woff2", "odd/type")) {
          ObjectName name = new ObjectName(url, mark, type);
          ObjectName renamed = name.withClientUrl("http://b.test/;a?b;c");
          assertThat(ObjectName.fromBytes(name.toBytes())).isEqualTo(name);
          assertThat(ObjectName.fromBytes(renamed.toBytes())).isEqualTo(renamed);
        }
      }
    }
  }
}
