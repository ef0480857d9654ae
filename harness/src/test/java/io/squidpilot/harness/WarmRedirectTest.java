package io.squidpilot.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.harness.rig.Sites;
import io.squidpilot.harness.rig.Sites.Page;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

final class WarmRedirectTest {
  private static final String LOGIN =
      """
      auth_param basic program /bin/sh DIR/login
      acl members proxy_auth REQUIRED
      http_access deny !members
      """;

  @Test
  void warmLogsInToSquidAndFollowsRedirects() {
    try (Rig rig = Scenarios.rig();
        Sites sites = new Sites("front", "store")) {
      Processes.write(
          rig.directory().resolve("login"),
          "while read -r line; do if [ \"$line\" = 'builder word' ]; then echo OK; else echo ERR;"
              + " fi; done\n");
      rig.squidLines(Rig.cacheDir(1) + sites.hostsLine(rig) + LOGIN).start();
      String latest = sites.url("front", "/latest");
      String loop = sites.url("front", "/loop");
      String file = sites.url("store", "/file-1.2");
      sites.put(latest, Page.redirect("1.2"));
      sites.put(sites.url("front", "/1.2"), Page.redirect(file));
      sites.put(file, Page.file(Sites.content("file", 20_000)));
      sites.put(loop, Page.redirect(loop));
      Path list = rig.directory().resolve("list");
      Processes.write(list, latest + "\n" + loop + "\n");

      assertThat(rig.pilot().cli("warm", list.toString()).out()).contains("407; see --proxy-user");
      assertThat(rig.pilot().cli("warm", list.toString(), "--proxy-user", "builder:word").out())
          .contains("stored  " + latest, "failed  " + loop + ": it redirects more than 5 times");
      assertThat(rig.squid().holds(file)).isTrue();
    }
  }
}
