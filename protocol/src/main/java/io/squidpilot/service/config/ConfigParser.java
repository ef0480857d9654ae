package io.squidpilot.service.config;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Printable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.tomlj.Toml;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/** Turns TOML text into the values of the keys that it sets. */
final class ConfigParser {
  private static final Map<String, Setting<?>> SETTINGS = new LinkedHashMap<>();

  static {
    Settings.all().forEach(setting -> SETTINGS.put(setting.key(), setting));
  }

  /**
   * What comes along when text is copied from a page: a code fence, and the spaces around a key.
   */
  private static final Pattern PASTED =
      Pattern.compile("(?m)^```\\w*$|^\\h*+[\\w.]++\\h*+=\\h*+|^\\h++");

  private final String text;
  private final String source;
  private final Map<String, Object> values = new HashMap<>();

  ConfigParser(String text, String source) {
    this.text =
        PASTED
            .matcher(text)
            .replaceAll(
                found -> found.group().startsWith("`") ? "" : found.group().replaceAll("\\h", " "));
    this.source = source;
  }

  Map<String, Object> parse() {
    TomlParseResult toml = Toml.parse(text);
    if (toml.hasErrors()) {
      TomlParseError error = toml.errors().get(0);
      int line = error.position().line();
      throw new BadInputException(
          "%s:%d: not valid TOML: %s. The line is %s; write key = \"text\", a number or true."
              .formatted(
                  source,
                  line,
                  Printable.escape(String.valueOf(error.getMessage())),
                  Printable.quote(text.lines().skip(line - 1L).findFirst().orElse(""))));
    }
    readTable(toml, "");
    return values;
  }

  private void readTable(TomlTable table, String prefix) {
    for (String name : table.keySet()) {
      String key = prefix + name.toLowerCase(Locale.ROOT);
      Object value = requireNonNull(table.get(List.of(name)));
      if (value instanceof TomlTable section && isSection(key)) {
        readTable(section, key + ".");
        continue;
      }
      try {
        read(key, value);
      } catch (BadInputException e) {
        throw e.at(source + ":" + requireNonNull(table.inputPositionOf(List.of(name))).line());
      }
    }
  }

  private void read(String written, Object value) {
    // A section with an "enabled" key may be given as a plain switch.
    String key = SETTINGS.containsKey(written + ".enabled") ? written + ".enabled" : written;
    Setting<?> setting = SETTINGS.get(key);
    if (setting == null) {
      throw unknown(key, value);
    }
    try {
      if (values.put(key, setting.parser().apply(value)) != null) {
        throw new BadInputException("set twice. Remove one of the lines.");
      }
    } catch (BadInputException e) {
      throw e.at(written);
    }
  }

  private static BadInputException unknown(String key, Object value) {
    if (value instanceof TomlTable) {
      return Choices.unknown(
          "section",
          key,
          SETTINGS.keySet().stream()
              .map(ConfigParser::sectionOf)
              .filter(s -> !s.isEmpty())
              .distinct()
              .toList());
    }
    String name = key.substring(key.lastIndexOf('.') + 1);
    for (String known : SETTINGS.keySet()) {
      if (known.equals(name) || known.endsWith("." + name)) {
        String place =
            known.equals(name) ? "above the first section" : "under [" + sectionOf(known) + "]";
        return new BadInputException(
            "unknown key %s. Did you mean \"%s\"? Move it %s."
                .formatted(Printable.quote(key), known, place));
      }
    }
    return Choices.unknown(
        "key",
        key,
        SETTINGS.keySet().stream()
            .filter(known -> sectionOf(known).equals(sectionOf(key)))
            .toList());
  }

  private static boolean isSection(String key) {
    return SETTINGS.keySet().stream().anyMatch(known -> known.startsWith(key + "."));
  }

  private static String sectionOf(String key) {
    return key.substring(0, Math.max(0, key.indexOf('.')));
  }
}
