package io.squidpilot.cli.command;

import io.squidpilot.service.admin.Operation;
import picocli.CommandLine.Mixin;

/** A command that talks to the service. */
public abstract class ServiceCommand extends PrintingCommand {
  @Mixin private ConfigOption config;

  private boolean foundNothing;

  @Override
  public abstract Integer call() throws InterruptedException;

  /** Whether the answer was no only because nothing matched, as on most members of an array. */
  public final boolean foundNothing() {
    return foundNothing;
  }

  /** The exit code for that. */
  protected final int nothingFound() {
    foundNothing = true;
    return ExitCode.NEGATIVE;
  }

  protected final ConfigOption config() {
    return config;
  }

  protected final <Q, R> R ask(Operation<Q, R> operation, Q question) {
    return config.client().ask(operation, question);
  }
}
