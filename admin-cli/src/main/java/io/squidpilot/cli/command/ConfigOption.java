package io.squidpilot.cli.command;

import io.squidpilot.service.admin.AdminClient;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.internal.socket.AdminSocket;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that names the service's configuration, and through it the admin socket. */
public final class ConfigOption {
  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      defaultValue = "${env:SQUIDPILOT_CONFIG}",
      description =
          "The service's configuration. Default: $SQUIDPILOT_CONFIG, or"
              + " /etc/squidpilot/squidpilot.toml.")
  private @Nullable Path file;

  private final @Nullable AdminClient remote;

  public ConfigOption() {
    this(null);
  }

  /** With a client, commands talk to its service and not to the one on this host. */
  public ConfigOption(@Nullable AdminClient remote) {
    this.remote = remote;
  }

  /** The file that is read, which need not exist if none was named. */
  public Path file() {
    return file == null ? Config.DEFAULT_FILE : file;
  }

  public Config load() {
    return Config.load(file);
  }

  /** A client of the service. It is found even if other keys are being edited and are not valid. */
  public AdminClient client() {
    return remote == null ? new AdminClient(AdminSocket.in(Config.stateDirOf(file))) : remote;
  }
}
