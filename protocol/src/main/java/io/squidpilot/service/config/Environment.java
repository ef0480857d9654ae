package io.squidpilot.service.config;

import static java.util.stream.Collectors.toMap;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Printable;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.tomlj.Toml;
import org.tomlj.TomlParseResult;

/** Reads keys from variables: {@code squid.swap_low} from {@code SQUIDPILOT_SQUID_SWAP_LOW}. */
final class Environment {
  private static final String PREFIX = "SQUIDPILOT_";

  /** What Kubernetes sets in every pod for a Service whose name starts like ours. */
  private static final Pattern SERVICE_LINK =
      Pattern.compile(".*_(SERVICE_(HOST|PORT.*)|PORT(_\\d+_.*)?)");

  private Environment() {}

  /** The values of the keys that are set. An empty variable sets nothing. */
  static Map<String, Object> parse(Map<String, String> variables) {
    Map<String, Setting<?>> settings =
        Settings.all().stream().collect(toMap(Environment::variableOf, setting -> setting));
    settings.put(PREFIX + "PREFETCH", Settings.PREFETCH_ENABLED);
    Map<String, Object> values = new HashMap<>();
    variables.forEach(
        (name, text) -> {
          Setting<?> setting = settings.get(name);
          try {
            if (setting == null) {
              refuseIfMistyped(name, settings);
            } else if (!text.isBlank()) {
              values.put(setting.key(), setting.parser().apply(valueOf(text.strip(), setting)));
            }
          } catch (BadInputException e) {
            throw e.at("$" + Printable.escape(name));
          }
        });
    return values;
  }

  private static String variableOf(Setting<?> setting) {
    return PREFIX + setting.key().replace('.', '_').toUpperCase(Locale.ROOT);
  }

  /** Text needs no quotes. Numbers and lists are written as in the file. */
  private static Object valueOf(String text, Setting<?> setting) {
    boolean isList = setting.defaultToml().startsWith("[");
    if (setting.defaultToml().startsWith("\"") || (isList && !text.startsWith("["))) {
      return text;
    }
    TomlParseResult toml = Toml.parse("value = " + text);
    if (isList && toml.hasErrors()) {
      throw new BadInputException("expected a list such as [\"a\", \"b\"], with its quotes.");
    }
    return toml.hasErrors() ? text : Objects.requireNonNull(toml.get("value"));
  }

  /** Other variables share the prefix, so only what looks like a key is taken for a mistake. */
  private static void refuseIfMistyped(String name, Map<String, Setting<?>> settings) {
    String upper = name.toUpperCase(Locale.ROOT).replace('.', '_');
    if (!upper.startsWith(PREFIX) || SERVICE_LINK.matcher(name).matches()) {
      return;
    }
    for (Map.Entry<String, Setting<?>> known : settings.entrySet()) {
      String key = known.getValue().key();
      // A short name is near too many others.
      if (upper.equals(known.getKey())
          || (key.length() > 4 && Choices.isNear(upper, known.getKey()))
          || upper.equalsIgnoreCase(PREFIX + key.substring(key.indexOf('.') + 1))) {
        throw new BadInputException("no such variable. Did you mean " + known.getKey() + "?");
      }
    }
  }
}
