package io.squidpilot.cli.policy;

import picocli.CommandLine.Command;

@Command(
    name = "model",
    description = "Works with the classifier models of nb-awrp-da.",
    subcommands = {
      ModelTrainCommand.class,
      ModelShowCommand.class,
      ModelReloadCommand.class,
      ModelUnloadCommand.class
    })
final class ModelCommand {}
