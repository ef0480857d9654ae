package io.squidpilot.service.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.engine.url.ExceptionTable;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A checked, immutable configuration. Keys that the file leaves out have their defaults. */
public final class Config {
  /** Used when no file is named; if it is absent, so are all keys. */
  public static final Path DEFAULT_FILE = Path.of("/etc/squidpilot/squidpilot.toml");

  static final String DEFAULT_STATE_DIR = "/var/lib/squidpilot";

  private static final int MAX_FILE_BYTES = 1 << 20;
  private static final Pattern PLAIN_STATE_DIR =
      Pattern.compile("(?m)^state_dir *= *\"(/[\\w/.-]*)\"");

  private final Map<String, Object> values;

  private Config(Map<String, Object> values) {
    this.values = values;
  }

  /**
   * Reads a file, or the default one for null, and the variables that override it. A fault names
   * the file, the line and the remedy.
   */
  public static Config load(@Nullable Path file) {
    if (file == null && Files.notExists(DEFAULT_FILE)) {
      return parse("", "defaults", System.getenv());
    }
    Path path = requireNonNullElse(file, DEFAULT_FILE);
    return parse(TextFiles.read(path, MAX_FILE_BYTES), path.toString(), System.getenv());
  }

  /** The state_dir of a file, or of the default one for null, whatever its other keys say. */
  public static Path stateDirOf(@Nullable Path file) {
    String variable = requireNonNullElse(System.getenv("SQUIDPILOT_STATE_DIR"), "").strip();
    if (!variable.isEmpty()) {
      return Path.of(variable);
    }
    Path path = requireNonNullElse(file, DEFAULT_FILE);
    String toml = file == null && Files.notExists(path) ? "" : TextFiles.read(path, MAX_FILE_BYTES);
    // One line is far quicker to find than a whole file is to parse.
    Matcher plain = PLAIN_STATE_DIR.matcher(toml);
    if (plain.find()) {
      return Path.of(plain.group(1));
    }
    boolean mentioned = toml.lines().anyMatch(line -> line.matches("(?i)[^#]*state_dir.*"));
    return mentioned ? load(file).get(Settings.STATE_DIR) : Path.of(DEFAULT_STATE_DIR);
  }

  public static Config parse(String toml, String source) {
    return parse(toml, source, Map.of());
  }

  /** The same, under environment variables that may override keys. */
  public static Config parse(String toml, String source, Map<String, String> variables) {
    String defaults =
        Settings.all().stream().map(s -> s.key() + "=" + s.defaultToml()).collect(joining("\n"));
    Map<String, Object> values = new ConfigParser(defaults, "defaults").parse();
    values.putAll(new ConfigParser(toml, source).parse());
    values.putAll(Environment.parse(variables));
    Config config = new Config(values);
    try {
      config.exceptions();
      config.checkPortsDiffer();
    } catch (BadInputException e) {
      throw e.at(source);
    }
    return config;
  }

  @SuppressWarnings("unchecked") // Each value was made by its setting's parser.
  public <T> T get(Setting<T> setting) {
    return (T) requireNonNull(values.get(setting.key()));
  }

  public ExceptionTable exceptions() {
    return new ExceptionTable(Settings.EXCEPTIONS.stream().flatMap(s -> get(s).stream()).toList());
  }

  /** The address at which each of Squid's workers takes a PURGE. */
  public List<InetSocketAddress> workerProxies() {
    return perWorker(get(Settings.PROXY));
  }

  /** The address to which each of Squid's workers sends its store log. */
  public List<InetSocketAddress> workerStoreLogs() {
    return perWorker(get(Settings.STORE_LOG));
  }

  /** The keys that differ in {@code next} and cannot change while the service runs. */
  public List<String> needRestart(Config next) {
    return Settings.all().stream()
        .filter(setting -> !setting.live() && !get(setting).equals(next.get(setting)))
        .map(Setting::key)
        .toList();
  }

  /** This configuration with the live keys of {@code next}. */
  public Config withLiveKeysOf(Config next) {
    Map<String, Object> merged = new HashMap<>(values);
    Settings.all().stream().filter(Setting::live).forEach(s -> merged.put(s.key(), next.get(s)));
    return new Config(merged);
  }

  private List<InetSocketAddress> perWorker(InetSocketAddress single) {
    List<Integer> ports = get(Settings.WORKER_PORTS);
    return ports.isEmpty()
        ? List.of(single)
        : ports.stream().map(port -> new InetSocketAddress(single.getAddress(), port)).toList();
  }

  private void checkPortsDiffer() {
    Map<InetSocketAddress, String> users = new HashMap<>();
    for (var setting : List.of(Settings.PROXY, Settings.ICAP, Settings.ACCESS_LOG, Settings.WEB)) {
      String other = users.put(get(setting), setting.key());
      if (other != null) {
        throw new BadInputException(
            other + " and " + setting.key() + " are the same address. Give each its own port.");
      }
    }
    if (get(Settings.METRICS).filter(users::containsKey).isPresent()) {
      throw new BadInputException(
          "listen.metrics is the address of another key. Give it its own port.");
    }
  }
}
