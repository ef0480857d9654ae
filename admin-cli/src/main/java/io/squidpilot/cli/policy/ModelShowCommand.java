package io.squidpilot.cli.policy;

import io.squidpilot.engine.classifier.Model;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "show",
    description = "Checks a model file, and shows its features and test results.")
final class ModelShowCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "MODEL", description = "The model file.")
  private Path file = Path.of("");

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  public void run() {
    ModelReport.of(Model.read(file)).print(spec.commandLine().getOut(), json);
  }
}
