package io.squidpilot.service.internal.control;

import io.squidpilot.service.internal.net.Network;
import io.squidpilot.service.internal.steer.Context;
import io.squidpilot.service.internal.steer.Pilot;
import io.squidpilot.service.internal.store.Journal;
import io.squidpilot.service.internal.store.StateDirectory;
import java.util.function.Consumer;

/**
 * The steering core, as the parts that are built on it see it. It belongs to the event loop.
 *
 * @param admin where a part adds its operations, while it is constructed
 * @param saved takes a loaded journal, to be flushed every second and closed at the end
 */
public record Core(
    Pilot pilot,
    SettingsManager rulebook,
    StateDirectory directory,
    Network network,
    AdminServer admin,
    Consumer<Journal> saved) {
  public Context context() {
    return pilot.context();
  }
}
