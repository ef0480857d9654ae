package io.squidpilot.cli.array;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.admin.AdminClient;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say who the members are, and how each is reached. */
final class Members {
  private static final int MAX_MEMBERS = 64;

  @Option(
      names = "--hosts",
      paramLabel = "HOST,...",
      defaultValue = "${env:SQUIDPILOT_HOSTS}",
      description = "Members to reach over ssh. Default: $SQUIDPILOT_HOSTS.")
  private @Nullable String hosts;

  @Option(
      names = "--pods",
      paramLabel = "SELECTOR",
      description = "Members to reach with kubectl exec, by the labels of their pods.")
  private @Nullable String selector;

  @Option(
      names = "--via",
      paramLabel = "COMMAND",
      description = "ssh or kubectl with your own options, such as 'kubectl -n cache'.")
  private @Nullable String via;

  @Option(
      names = "--remote",
      paramLabel = "COMMAND",
      description = "How to run squidpilot on a member, such as 'sudo squidpilot'.")
  private String remote = "squidpilot";

  /** The command that starts a relay, for each member by name. */
  Map<String, List<String>> relays(Duration timeout) {
    List<String> names = selector == null ? hosts() : pods(selector, timeout);
    if (names.size() > MAX_MEMBERS) {
      throw new BadInputException("more than " + MAX_MEMBERS + " members. Name fewer at a time.");
    }
    Map<String, List<String>> relays = new LinkedHashMap<>();
    for (String name : names) {
      List<String> command =
          selector == null
              // A password prompt from each of several members could not be answered.
              ? command("ssh", "-T", "-o", "BatchMode=yes", "--", name)
              : command("kubectl", "exec", "-i", name, "-c", "squidpilot", "--");
      command.addAll(words(remote));
      command.add("relay");
      relays.put(name, command);
    }
    return relays;
  }

  private List<String> hosts() {
    List<String> names = hosts == null ? List.of() : words(hosts.replaceAll("[,;]", " "));
    if (names.isEmpty()) {
      throw new BadInputException("name the members, with --hosts or --pods.");
    }
    return names;
  }

  private List<String> pods(String labels, Duration timeout) {
    List<String> command =
        command(
            "kubectl",
            "get",
            "pods",
            "-l",
            labels,
            "-o",
            "name",
            "--request-timeout=" + timeout.toSeconds() + "s");
    try {
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      List<String> lines =
          new String(process.getInputStream().readAllBytes(), UTF_8).lines().toList();
      if (process.onExit().join().exitValue() != 0) {
        throw new AdminClient.UnavailableException(
            "kubectl cannot list the pods: "
                + Printable.escape(lines.isEmpty() ? "" : lines.get(lines.size() - 1)));
      }
      List<String> names =
          lines.stream()
              .filter(line -> line.startsWith("pod/"))
              .map(line -> line.substring("pod/".length()))
              .toList();
      if (names.isEmpty()) {
        throw new BadInputException(
            "no pod has the labels %s. For another namespace, add --via 'kubectl -n NAME'."
                .formatted(Printable.quote(labels)));
      }
      return names;
    } catch (IOException e) {
      throw new BadInputException("cannot run " + command.get(0) + ". Install it.", e);
    }
  }

  private List<String> command(String program, String... arguments) {
    List<String> command = new ArrayList<>(words(via == null || via.isBlank() ? program : via));
    command.addAll(List.of(arguments));
    return command;
  }

  private static List<String> words(String text) {
    return Stream.of(text.split("\\s+", -1)).filter(word -> !word.isEmpty()).toList();
  }
}
