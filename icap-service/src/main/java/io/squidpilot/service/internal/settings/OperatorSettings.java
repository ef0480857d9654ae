package io.squidpilot.service.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.RuleText;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.rules.ActiveRules;
import io.squidpilot.service.internal.store.StateDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What operators have entered through the CLI. Squid cannot tell it to us again, so it is kept
 * apart from the catalog, as JSON, and synced before it is confirmed.
 *
 * @param policy the policy that was switched to, or ""
 * @param insteadOf the configured policy at that time. Editing the configuration ends the switch.
 */
public record OperatorSettings(
    int format, List<RuleText> pins, List<RuleText> exceptions, String policy, String insteadOf) {
  private static final Logger LOG = LoggerFactory.getLogger(OperatorSettings.class);
  private static final String FILE = "orders.json";
  private static final int MAX_FILE_BYTES = 128 << 20;

  public static OperatorSettings load(StateDirectory directory) {
    Path file = directory.resolve(FILE);
    if (Files.notExists(file)) {
      return new OperatorSettings(StateDirectory.FORMAT, List.of(), List.of(), "", "");
    }
    try {
      OperatorSettings entered =
          Json.read(TextFiles.read(file, MAX_FILE_BYTES), OperatorSettings.class);
      if (entered.format != StateDirectory.FORMAT) {
        throw new IOException("unknown format");
      }
      return entered;
    } catch (IOException e) {
      throw new BadInputException(
          file
              + " is damaged. Restore it, or move it away to start without the pins and exceptions"
              + " in it.",
          e);
    }
  }

  public OperatorSettings {
    pins = List.copyOf(pins);
    exceptions = List.copyOf(exceptions);
    requireNonNull(policy);
    requireNonNull(insteadOf);
  }

  public void save(StateDirectory directory) {
    try {
      directory.replace(FILE, (Json.writePretty(this) + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      throw BadInputException.cannot("write", directory.resolve(FILE), e);
    }
  }

  public OperatorSettings withPins(List<RuleText> next) {
    return new OperatorSettings(format, next, exceptions, policy, insteadOf);
  }

  public OperatorSettings withExceptions(List<RuleText> next) {
    return new OperatorSettings(format, pins, next, policy, insteadOf);
  }

  public OperatorSettings withPolicy(PolicySpec next, Config config) {
    return new OperatorSettings(
        format, pins, exceptions, next.toString(), config.get(Settings.POLICY).toString());
  }

  /**
   * Ends the switch for good if the configuration names another policy now, so that it does not
   * return with the earlier one. Saves the result, but a full disk stops no start and no reload.
   */
  public OperatorSettings endSwitchIfOverruled(Config config, StateDirectory directory) {
    if (insteadOf.isEmpty() || isSwitchedUnder(config)) {
      return this;
    }
    OperatorSettings ended = new OperatorSettings(format, pins, exceptions, "", "");
    try {
      ended.save(directory);
    } catch (BadInputException e) {
      LOG.warn("The switch to {} has ended, but that is not saved: {}", policy, e.getMessage());
    }
    return ended;
  }

  /** The policy in force under a configuration. */
  public PolicySpec policyUnder(Config config) {
    return isSwitchedUnder(config) ? Settings.parsePolicy(policy) : config.get(Settings.POLICY);
  }

  private boolean isSwitchedUnder(Config config) {
    return !insteadOf.isEmpty() && PolicySpec.parse(insteadOf).equals(config.get(Settings.POLICY));
  }

  /** The rules in force under a configuration, for a cache of some capacity, at epoch seconds. */
  public ActiveRules rulesUnder(Config config, long capacity, long now) {
    return new ActiveRules(
        config
            .exceptions()
            .with(policyUnder(config).exceptions())
            .with(exceptions.stream().map(RuleText::toRule).toList()),
        pinsAt(now).stream().map(RuleText::toRule).toList(),
        capacity / 100 * config.get(Settings.PIN_BUDGET),
        config.get(Settings.PURGE_HELPER));
  }

  /** The pins that have not expired. */
  public List<RuleText> pinsAt(long now) {
    return pins.stream().filter(pin -> pin.expiresAt() == 0 || pin.expiresAt() > now).toList();
  }
}
