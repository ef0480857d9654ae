package io.squidpilot.service.internal.store;

import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;

/** The open MapDB files. One thread writes them all. */
public final class Journals implements AutoCloseable {
  private final List<Journal> loaded = new CopyOnWriteArrayList<>();
  private final StateDirectory directory;
  private final Scheduler scheduler;
  private final Executor writer;
  private final Health health;

  public Journals(StateDirectory directory, Scheduler scheduler, Health health) {
    this.directory = directory;
    this.scheduler = scheduler;
    this.writer = scheduler.newThread("store");
    this.health = health;
  }

  /** A journal that has yet to be loaded, and then {@linkplain #keep kept}. */
  public Journal open(String file, Rows rows) {
    return new Journal(directory.resolve(file), rows, writer, health);
  }

  /** Saves a loaded journal from now on. */
  public void keep(Journal journal) {
    loaded.add(journal);
  }

  public void flush() {
    loaded.forEach(journal -> journal.flush(rest -> scheduler.after(0, "saving", rest)));
  }

  /** Call once the event loop has stopped. */
  @Override
  public void close() {
    loaded.forEach(Journal::close);
  }
}
