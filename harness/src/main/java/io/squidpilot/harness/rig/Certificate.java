package io.squidpilot.harness.rig;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A self-signed certificate for localhost, which an origin and a bumping Squid can share. */
public final class Certificate {
  private Certificate() {}

  /** Writes cert.pem, and both.pem with the key. The context presents it, and trusts only it. */
  public static SSLContext createIn(Path directory) {
    Processes.run(
        "sh",
        "-c",
        """
        cd "$0" && openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout both.pem -out cert.pem &&
        cat cert.pem >> both.pem && chmod 644 both.pem &&
        openssl pkcs12 -export -in both.pem -passout pass:unused -out both.p12
        """,
        directory.toString());
    try {
      char[] password = "unused".toCharArray();
      KeyStore store = KeyStore.getInstance(directory.resolve("both.p12").toFile(), password);
      KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
      keys.init(store, password);
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(store);
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
      return tls;
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException(e);
    }
  }
}
