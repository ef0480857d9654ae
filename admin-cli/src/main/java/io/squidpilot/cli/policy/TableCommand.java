package io.squidpilot.cli.policy;

import picocli.CommandLine.Command;

@Command(
    name = "table",
    description = "Works with future-frequency tables, which tell ipgdsf what will be requested.",
    subcommands = {TableMineCommand.class, TableShowCommand.class, TableMergeCommand.class})
final class TableCommand {}
