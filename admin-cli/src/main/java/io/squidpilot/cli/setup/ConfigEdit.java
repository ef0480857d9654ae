package io.squidpilot.cli.setup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.SavedFiles;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Setting;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Changes to squidpilot.toml that leave its other lines and its comments as they are. */
final class ConfigEdit {
  private static final int MAX_FILE_BYTES = 1 << 20;

  private final Path file;
  private final String original;
  private final List<String> reasons = new ArrayList<>();
  private String text;

  ConfigEdit(Path file) {
    this.file = file;
    original = Files.exists(file) ? TextFiles.read(file, MAX_FILE_BYTES) : "";
    text = original;
  }

  /** Gives a key a value, which is written in TOML. */
  void set(Setting<?> setting, String value, String reason) {
    Object wanted = Config.parse(setting.key() + " = " + value, "attach").get(setting);
    text =
        candidates(setting.key(), value).stream()
            .filter(candidate -> yields(candidate, setting, wanted))
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "%s Set %s = %s in %s or its variable, restart the service and attach again."
                            .formatted(reason, setting.key(), value, file)));
    reasons.add(reason);
  }

  boolean isEmpty() {
    return reasons.isEmpty();
  }

  /** The configuration with the changes. */
  Config result() {
    return Config.parse(text, file.toString(), System.getenv());
  }

  void show(EditCommand command) {
    if (!isEmpty()) {
      reasons.forEach(command.out()::println);
      command.show(file, original, text);
    }
  }

  void save() {
    write(text);
  }

  void undo() {
    write(original);
  }

  private void write(String content) {
    if (isEmpty()) {
      return;
    }
    if (Files.exists(file)) {
      ConfFile.replace(ConfFile.realPath(file), content.getBytes(UTF_8));
    } else {
      SavedFiles.write(file, out -> out.write(content));
    }
  }

  /** Each place where the key could stand. The parser then tells which of them is right. */
  private List<String> candidates(String key, String value) {
    String section = key.substring(0, Math.max(0, key.indexOf('.')));
    String name = key.substring(key.indexOf('.') + 1);
    List<String> candidates = new ArrayList<>();
    Matcher line =
        Pattern.compile(
                "(?im)^(\\h*(?:%s\\.)?%s\\h*=\\h*)(\\[[^]]*]|[^#\\n]*[^#\\s])"
                    .formatted(section, name))
            .matcher(text);
    while (line.find()) {
      candidates.add(text.substring(0, line.end(1)) + value + text.substring(line.end()));
    }
    Matcher header = Pattern.compile("(?im)^\\h*\\[\\h*" + section + "\\h*].*").matcher(text);
    if (header.find()) {
      candidates.add(
          "%s\n%s = %s%s"
              .formatted(
                  text.substring(0, header.end()), name, value, text.substring(header.end())));
    }
    candidates.add(key + " = " + value + "\n" + text);
    return candidates;
  }

  private static boolean yields(String toml, Setting<?> setting, Object wanted) {
    try {
      return Config.parse(toml, "attach", System.getenv()).get(setting).equals(wanted);
    } catch (BadInputException e) {
      return false;
    }
  }
}
