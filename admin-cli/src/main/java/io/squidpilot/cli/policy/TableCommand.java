package io.squidpilot.cli.policy;

import picocli.CommandLine.Command;

@Command(
    name = "table",
    description = "Works with future-frequency tables, which tell a policy what will be requested.",
    subcommands = {
      TableMineCommand.class,
      TableShowCommand.class,
      TableMergeCommand.class,
      TableReloadCommand.class,
      TableUnloadCommand.class
    })
final class TableCommand {}
