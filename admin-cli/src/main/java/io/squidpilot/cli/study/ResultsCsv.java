package io.squidpilot.cli.study;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.service.admin.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Results as CSV, with the names of the JSON output. No cell holds text from a log. */
final class ResultsCsv {
  private ResultsCsv() {}

  static void print(List<Result> results, PrintWriter out) {
    List<Map<String, String>> rows = results.stream().map(ResultsCsv::cells).toList();
    List<String> names = rows.stream().flatMap(row -> row.keySet().stream()).distinct().toList();
    out.println(String.join(",", names));
    for (Map<String, String> row : rows) {
      out.println(names.stream().map(name -> row.getOrDefault(name, "")).collect(joining(",")));
    }
  }

  private static Map<String, String> cells(Result result) {
    Map<String, String> cells = new LinkedHashMap<>();
    try {
      flatten("", Json.read(Json.write(result), JsonNode.class), cells);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return cells;
  }

  private static void flatten(String prefix, JsonNode object, Map<String, String> cells) {
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      String name = prefix + field.getKey();
      JsonNode value = field.getValue();
      if (value.isObject()) {
        flatten(name + "_", value, cells);
      } else if (!value.isNull()) {
        cells.put(name, value.isNumber() ? value.decimalValue().toPlainString() : value.asText());
      }
    }
  }
}
