package io.squidpilot.service.internal.systemd;

import java.io.IOException;
import java.util.List;

/** A way to tell systemd of the service's state. */
interface Notifier {
  /** Sends assignments such as {@code READY=1} as one message. May block. */
  void send(List<String> assignments) throws IOException;
}
