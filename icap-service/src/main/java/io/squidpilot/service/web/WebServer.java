package io.squidpilot.service.web;

import io.squidpilot.service.admin.Status;
import io.squidpilot.service.control.Core;
import io.squidpilot.service.control.Inspector;
import java.util.function.Supplier;

/** Serves the web port. */
public final class WebServer {
  private WebServer() {}

  /** Listens. Called once, off the event loop; the arguments belong to the loop. */
  public static void start(Core core, Supplier<Status> status, Inspector inspector) {}
}
