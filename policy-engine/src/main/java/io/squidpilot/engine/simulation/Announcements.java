package io.squidpilot.engine.simulation;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.table.TableHeader;
import io.squidpilot.engine.trace.Event;
import io.squidpilot.engine.trace.TraceBuilder;
import it.unimi.dsi.fastutil.ints.Int2DoubleOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.time.Instant;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A future-frequency table, as if it had been loaded when a log begins. */
public final class Announcements {
  private final FrequencyTable table;
  private final Int2DoubleOpenHashMap expected = new Int2DoubleOpenHashMap();

  /** Looks up each object that the builder meets from now on. */
  public Announcements(FrequencyTable table, TraceBuilder builder) {
    this.table = table;
    builder.onNewObject(
        (row, id) -> {
          double requests = table.expected(row.url());
          if (requests > 0) {
            expected.put(id, requests);
          }
        });
  }

  /** How many of the trace's objects the table expects requests for. */
  public int objectCount() {
    return expected.size();
  }

  public TableHeader header() {
    return table.header();
  }

  /** Tells one cache's policy of each object at its first request, until the table expires. */
  Consumer<Event> announcerTo(Cache cache) {
    return new Consumer<>() {
      private final IntArrayList announced = new IntArrayList();
      private @Nullable Instant expiry;

      @Override
      public void accept(Event event) {
        if (expiry == null) {
          expiry = header().expiry(Instant.ofEpochMilli(event.timeMillis));
        }
        if (event.timeMillis / 1000 >= expiry.getEpochSecond()) {
          while (!announced.isEmpty()) {
            cache.policy().onAnnounce(announced.popInt(), 0);
          }
        } else if (cache.lastRequest(event.id) == 0 && expected.containsKey(event.id)) {
          announced.add(event.id);
          cache.policy().onAnnounce(event.id, expected.get(event.id));
        }
      }
    };
  }
}
