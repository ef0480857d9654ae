package io.squidpilot.harness.bench;

import io.squidpilot.harness.rig.Datagrams;
import io.squidpilot.harness.rig.IcapService;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Server;
import java.io.EOFException;
import java.io.OutputStream;

/** Receivers that do nothing, on the ports of a service that is not running. */
final class Sinks implements AutoCloseable {
  private final Server feed;
  private final IcapService icap;
  private final Datagrams storeLog;

  Sinks(PrivatePilot absent) {
    feed =
        new Server(
            absent.port("access_log"),
            (in, out) -> {
              in.transferTo(OutputStream.nullOutputStream());
              throw new EOFException();
            });
    icap = new IcapService(absent.port("icap"), url -> {});
    storeLog = new Datagrams(absent.port("store_log")).onReceive(line -> {});
  }

  @Override
  public void close() {
    feed.close();
    icap.close();
    storeLog.close();
  }
}
