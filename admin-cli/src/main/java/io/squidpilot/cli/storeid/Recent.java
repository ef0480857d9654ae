package io.squidpilot.cli.storeid;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A thread-safe map that forgets what was used least recently. */
final class Recent<V> {
  private final Map<String, V> values = new LinkedHashMap<>(16, 0.75f, true);
  private final int limit;

  Recent(int limit) {
    this.limit = limit;
  }

  synchronized @Nullable V get(String key) {
    return values.get(key);
  }

  /** Returns the value that it replaces. */
  synchronized @Nullable V put(String key, V value) {
    V earlier = values.put(key, value);
    if (values.size() > limit) {
      values.remove(values.keySet().iterator().next());
    }
    return earlier;
  }

  synchronized void remove(String key) {
    values.remove(key);
  }
}
