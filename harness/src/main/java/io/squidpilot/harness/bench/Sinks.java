package io.squidpilot.harness.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.harness.rig.Datagrams;
import io.squidpilot.harness.rig.HttpHead;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Server;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** Receivers that do nothing, on the ports of a service that is not running. */
final class Sinks implements AutoCloseable {
  private static final String COMMON = "ISTag: \"sink\"\r\nEncapsulated: null-body=0\r\n\r\n";
  private static final byte[] OPTIONS =
      ("ICAP/1.0 200 OK\r\nMethods: RESPMOD\r\nPreview: 0\r\nTransfer-Preview: *\r\nAllow: 204\r\n"
              + COMMON)
          .getBytes(ISO_8859_1);
  private static final byte[] UNCHANGED =
      ("ICAP/1.0 204 No Content\r\n" + COMMON).getBytes(ISO_8859_1);

  private final Server feed;
  private final Server icap;
  private final Datagrams storeLog;

  Sinks(PrivatePilot absent) {
    feed =
        new Server(
            absent.port("access_log"),
            (in, out) -> {
              in.transferTo(OutputStream.nullOutputStream());
              throw new EOFException();
            });
    icap = new Server(absent.port("icap"), Sinks::answerIcap);
    storeLog = new Datagrams(absent.port("store_log")).onReceive(line -> {});
  }

  private static void answerIcap(InputStream in, OutputStream out) throws IOException {
    HttpHead head = HttpHead.read(in);
    if (head.word(0).equals("OPTIONS")) {
      out.write(OPTIONS);
      return;
    }
    String sections = head.header("encapsulated");
    in.skipNBytes(Long.parseLong(sections.substring(sections.lastIndexOf('=') + 1)));
    if (sections.contains("res-body")) {
      // An empty preview reads like a head without headers.
      HttpHead.read(in);
    }
    out.write(UNCHANGED);
  }

  @Override
  public void close() {
    feed.close();
    icap.close();
    storeLog.close();
  }
}
