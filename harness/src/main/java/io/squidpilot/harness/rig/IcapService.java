package io.squidpilot.harness.rig;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.function.Consumer;

/** A RESPMOD service that changes nothing, and tells which URLs it is asked about. */
public final class IcapService implements AutoCloseable {
  private static final String COMMON = "ISTag: \"plain\"\r\nEncapsulated: null-body=0\r\n\r\n";
  private static final byte[] OPTIONS =
      ("ICAP/1.0 200 OK\r\nMethods: RESPMOD\r\nPreview: 0\r\nTransfer-Preview: *\r\nAllow: 204\r\n"
              + COMMON)
          .getBytes(ISO_8859_1);
  private static final byte[] UNCHANGED =
      ("ICAP/1.0 204 No Content\r\n" + COMMON).getBytes(ISO_8859_1);

  private final Consumer<String> onUrl;
  private final Server server;

  public IcapService(int port, Consumer<String> onUrl) {
    this.onUrl = onUrl;
    server = new Server(port, this::answer);
  }

  public int port() {
    return server.port();
  }

  /** The lines that make it a site's own service, which sees every reply. */
  public String squidLines() {
    return """
    icap_enable on
    icap_service scanner respmod_precache icap://127.0.0.1:%d/scan
    adaptation_access scanner allow all
    """
        .formatted(server.port());
  }

  @Override
  public void close() {
    server.close();
  }

  private void answer(InputStream in, OutputStream out) throws IOException {
    HttpHead head = HttpHead.read(in);
    if (head.word(0).equals("OPTIONS")) {
      out.write(OPTIONS);
      return;
    }
    String sections = head.header("encapsulated");
    byte[] heads =
        in.readNBytes(Integer.parseInt(sections.substring(sections.lastIndexOf('=') + 1)));
    if (sections.contains("res-body")) {
      // An empty preview reads like a head without headers.
      HttpHead.read(in);
    }
    onUrl.accept(new String(heads, ISO_8859_1).split(" ", 3)[1]);
    out.write(UNCHANGED);
  }
}
