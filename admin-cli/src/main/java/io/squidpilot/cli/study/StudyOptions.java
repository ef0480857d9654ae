package io.squidpilot.cli.study;

import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.trace.Rules;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What all commands that study logs take. */
final class StudyOptions {
  @Mixin LogOptions logs;

  @Option(
      names = "--rules",
      paramLabel = "NAME",
      description = "What counts as cacheable: auto (default), arlitt or simple.")
  private String rules = "auto";

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Option(
      names = "--html",
      paramLabel = "FILE",
      description = "Also write a self-contained page with plots.")
  @Nullable Path html;

  Rules rules() {
    return Choices.parse("rule set", rules, Rules.class);
  }
}
