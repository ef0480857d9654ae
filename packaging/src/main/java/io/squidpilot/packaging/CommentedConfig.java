package io.squidpilot.packaging;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.squidpilot.service.config.Setting;
import io.squidpilot.service.config.Settings;
import java.util.LinkedHashMap;

/** The squidpilot.toml that is installed: every key, commented out, with its default. */
final class CommentedConfig {
  private CommentedConfig() {}

  static String text() {
    StringBuilder toml =
        new StringBuilder(
            """
            # squidpilot's configuration. Each key is shown with its default; remove the # to change one.
            # Apply changes with 'squidpilot reload'. If you set a password here, make the file 640
            # and give it to the group squidpilot.
            """);
    Settings.all().stream()
        .collect(groupingBy(CommentedConfig::section, LinkedHashMap::new, toList()))
        .forEach(
            (section, settings) -> {
              toml.append(section.isEmpty() ? "" : "\n[" + section + "]\n");
              for (Setting<?> setting : settings) {
                String name = setting.key().substring(setting.key().indexOf('.') + 1);
                toml.append('\n')
                    .append(describe(setting).replaceAll("(.{1,90})(?: |$)", "# $1\n"));
                toml.append('#')
                    .append(name)
                    .append(" = ")
                    .append(setting.defaultToml())
                    .append('\n');
              }
            });
    return toml.toString();
  }

  static String describe(Setting<?> setting) {
    return setting.description() + (setting.live() ? "" : " Needs a restart.");
  }

  private static String section(Setting<?> setting) {
    return setting.key().substring(0, Math.max(0, setting.key().indexOf('.')));
  }
}
