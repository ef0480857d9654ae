package io.squidpilot.service;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.internal.Lifecycle;
import io.squidpilot.service.internal.systemd.Signals;
import java.net.BindException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The daemon's entry point. It runs in the foreground until SIGTERM. */
public final class Squidpilotd {
  private static final int EXIT_BAD_INPUT = 2;

  /** EX_TEMPFAIL. An address may come up or fall free, so the unit tries again after this one. */
  private static final int EXIT_CANNOT_BIND = 75;

  private static final String USAGE =
      """
      Usage: squidpilotd [--config FILE]
      Steers the disk cache of a Squid proxy. Runs in the foreground until SIGTERM.
      SIGHUP reloads the configuration.
        -c, --config FILE   the configuration (default: %s)
        -h, --help          show this help
        -V, --version       show the version\
      """
          .formatted(Config.DEFAULT_FILE);

  private Squidpilotd() {}

  public static void main(String[] args) {
    List<String> words =
        Stream.of(args).flatMap(arg -> Stream.of(arg.split("(?<=^--config)=", 2))).toList();
    try {
      switch (words.isEmpty() ? "" : words.get(0) + "/" + words.size()) {
        case "" -> run(null);
        case "--config/2", "-c/2" -> run(Path.of(words.get(1)).toAbsolutePath());
        case "--help/1", "-h/1" -> System.out.println(USAGE);
        case "--version/1", "-V/1" ->
            System.out.println(
                "squidpilotd " + Squidpilotd.class.getPackage().getImplementationVersion());
        default ->
            throw new BadInputException(
                "cannot make sense of " + Printable.quote(String.join(" ", args)) + ".\n" + USAGE);
      }
    } catch (BadInputException e) {
      System.err.println("squidpilotd: " + e.getMessage());
      Runtime.getRuntime()
          .halt(e.getCause() instanceof BindException ? EXIT_CANNOT_BIND : EXIT_BAD_INPUT);
    } catch (RuntimeException e) {
      // Or the event loop's thread would keep half a service alive.
      LoggerFactory.getLogger(Squidpilotd.class).error("Could not start.", e);
      Runtime.getRuntime().halt(1);
    }
  }

  private static void run(@Nullable Path configFile) {
    Lifecycle lifecycle = new Lifecycle(configFile);
    Runtime.getRuntime().addShutdownHook(new Thread(lifecycle::stop, "shutdown"));
    Signals.handle("HUP", lifecycle::reload);
    // The JVM would report these as a failure.
    Signals.handle("TERM", () -> System.exit(0));
    Signals.handle("INT", () -> System.exit(0));
    lifecycle.start();
  }
}
