package io.squidpilot.service.internal.store;

import io.squidpilot.engine.state.Column;
import io.squidpilot.engine.state.Columns;
import io.squidpilot.service.internal.catalog.Blobs;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.UnaryOperator;

/**
 * Columns that share their ids and are saved together.
 *
 * @param parts by owner. A stored value comes back only to an owner and a column of the same name.
 * @param idCount all ids are below this
 * @param currentName turns the saved name of a column or total, as owner/name, into today's
 * @param savedBlob what is written of a blob
 */
public record Rows(
    Map<String, Columns> parts,
    Blobs blobs,
    IntSupplier idCount,
    UnaryOperator<String> currentName,
    UnaryOperator<byte[]> savedBlob) {
  public Rows(Map<String, Columns> parts, Blobs blobs, IntSupplier idCount) {
    this(parts, blobs, idCount, UnaryOperator.identity(), UnaryOperator.identity());
  }

  Map<String, Column> columns() {
    return qualified(Columns::savedColumns);
  }

  /** What so many rows take, with the blobs that are there now. */
  long heapBytes(int ids) {
    return (long) ids * parts.values().stream().mapToInt(Columns::rowBytes).sum()
        + blobs.totalBytes();
  }

  Map<String, double[]> totals() {
    return qualified(Columns::savedTotals);
  }

  private <T> Map<String, T> qualified(Function<Columns, Map<String, T>> values) {
    Map<String, T> all = new TreeMap<>();
    parts.forEach(
        (owner, columns) ->
            values.apply(columns).forEach((name, value) -> all.put(owner + "/" + name, value)));
    return all;
  }
}
