package io.squidpilot.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.harness.rig.Sites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Real apt, pip, npm and skopeo against local origins, before and after {@code tune}. */
final class PackageClientsTest {
  private static final int JOBS = 3;

  /** A fresh build machine. Each tool gets the job's directory for all its settings and state. */
  private static final String JOB =
      """
      set -e
      cd "$HOME"
      mkdir -p etc/apt/apt.conf.d etc/apt/preferences.d var/lib/apt/lists/partial var/cache/apt/archives/partial
      : >status
      echo "deb [trusted=yes] $MIRROR stable main" >etc/apt/sources.list
      cat >apt.conf <<END
      Dir "$HOME"; Dir::State::status "$HOME/status"; APT::Sandbox::User "$(id -un)";
      APT::Architecture "amd64"; APT::Architectures "amd64"; Acquire::Languages "none";
      END
      export APT_CONFIG=$HOME/apt.conf
      apt-get -q update
      apt-get -q download $DEBS

      PIP_CONFIG_FILE=/dev/null pip3 download -q --no-deps --no-cache-dir --disable-pip-version-check \\
        --trusted-host pypi.test --index-url "$PYPI" heavy

      npm cache add $MODULES --globalconfig "$HOME/none" --no-update-notifier --registry "$NPM"

      _CONTAINERS_ROOTLESS_UID=1 skopeo --insecure-policy copy -q --src-tls-verify=false --src-no-creds \\
        "docker://${REGISTRY#http://}/base:latest" dir:image
      """;

  @Test
  void afterTuneEachPackageComesFromItsOriginAboutOnce() throws IOException {
    PackageRepositories repositories = new PackageRepositories();
    try (Rig rig = Scenarios.rig();
        Sites sites = repositories.sites) {
      // skopeo tries HTTPS first. No client may reach anything but the local origins.
      String rules =
          "acl local dstdomain -n .test\nhttp_access deny CONNECT\nhttp_access deny !local\n";
      rig.squidLines(Rig.cacheDir(200) + sites.hostsLine(rig) + rules).start();
      long distinct = repositories.publish("1.0.0");
      assertThat(runJobs(rig, repositories)).isGreaterThanOrEqualTo(JOBS * distinct);

      TuneTest.awaitSafe(rig, "too-large", "mirror", "query");
      rig.pilot()
          .output(
              "tune",
              "--apply",
              "safe",
              "--yes",
              "--squid",
              rig.squid().program(),
              "--squid-conf",
              rig.squid().configFile().toString());

      distinct = repositories.publish("2.0.0");
      assertThat(runJobs(rig, repositories)).isBetween(distinct, distinct * 12 / 10);
    }
  }

  /** Returns what the origins sent. */
  private static long runJobs(Rig rig, PackageRepositories repositories) throws IOException {
    Sites sites = repositories.sites;
    long before = sites.bytes();
    String proxy = "http://127.0.0.1:" + rig.squid().port();
    for (int job = 0; job < JOBS; job++) {
      Path home = Files.createTempDirectory(rig.directory(), "job");
      Processes.run(
          "env",
          "-i",
          "PATH=" + System.getenv("PATH"),
          "HOME=" + home,
          "http_proxy=" + proxy,
          "https_proxy=" + proxy,
          "MIRROR=" + repositories.mirror(job),
          "DEBS=" + String.join(" ", PackageRepositories.DEBS),
          "PYPI=" + sites.url("pypi", "/simple/"),
          "NPM=" + sites.url("npm", "/"),
          "MODULES=" + String.join(" ", PackageRepositories.MODULES),
          "REGISTRY=" + sites.url("registry", ""),
          "sh",
          "-c",
          JOB);
    }
    return sites.bytes() - before;
  }
}
