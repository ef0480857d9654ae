package io.squidpilot.service.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.squidpilot.engine.text.BadInputException;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class EnvironmentTest {
  private static final String FILE = "pin_budget = 5\n";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "PIN_BUDGET | 30 | pin_budget = 30",
        "PIN_BUDGET | '' | pin_budget = 5",
        "SQUID_MANAGER_PASSWORD | 007 # x | pin_budget = 5;squid.manager_password = \"007 # x\"",
        "SQUID_MAX_OBJECT_SIZE | 1GiB | pin_budget = 5;squid.max_object_size = \"1GiB\"",
        "PREFETCH | True | pin_budget = 5;prefetch = true",
        "PREFETCH_EAGERNESS | 0.5 | pin_budget = 5;prefetch.eagerness = 0.5",
        "SQUID_WORKER_PORTS | [1, 2] | pin_budget = 5;squid.worker_ports = [1, 2]",
        "EXCEPTIONS_HOSTS | .a.test | pin_budget = 5;exceptions.hosts = [\".a.test\"]",
        "JAVA_OPTS | -Xmx1g | pin_budget = 5",
        "HOME | /opt | pin_budget = 5",
        "SQUID_PORT | tcp://10.0.0.1:3128 | pin_budget = 5"
      })
  void aVariableMeansWhatItsKeyWould(String name, String value, String toml) {
    Config actual = Config.parse(FILE, "file", Map.of("SQUIDPILOT_" + name, value));
    Config expected = Config.parse(toml.replace(';', '\n'), "expected");

    assertThat(Settings.all())
        .allSatisfy(
            key -> assertThat((Object) actual.get(key)).hasToString(expected.get(key).toString()));
  }

  @ParameterizedTest
  @CsvSource({
    "PIN_BUDGET, most, a whole number",
    "POLCY, lru, Did you mean SQUIDPILOT_POLICY?",
    "SWAP_LOW, 80, Did you mean SQUIDPILOT_SQUID_SWAP_LOW?",
    "mode, observe, Did you mean SQUIDPILOT_MODE?",
    "EXCEPTIONS_HOSTS, [a.test], with its quotes"
  })
  void aMistakeNamesItsVariable(String name, String value, String remedy) {
    assertThatThrownBy(() -> Config.parse("", "file", Map.of("SQUIDPILOT_" + name, value)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("$SQUIDPILOT_" + name, remedy);
  }
}
