package io.squidpilot.service.config;

import io.squidpilot.engine.policy.Policies;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.prefetch.Blend;
import io.squidpilot.engine.prefetch.LinkModel;
import io.squidpilot.engine.prefetch.PrefetchLedger;
import io.squidpilot.engine.prefetch.Threshold;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.url.Rule;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Every configuration key. The parser and the reference in the manual both come from here. */
public final class Settings {
  private static final List<Setting<?>> ALL = new ArrayList<>();

  public static final Setting<Path> STATE_DIR =
      fixed(
          "state_dir",
          '"' + Config.DEFAULT_STATE_DIR + '"',
          Values::path,
          "Holds the state and the admin socket.");
  public static final Setting<PolicySpec> POLICY =
      live(
          "policy",
          '"' + Policies.DEFAULT + '"',
          value -> parsePolicy(Values.text(value)),
          "The replacement policy, with parameters. `squidpilot policies` lists them.");
  public static final Setting<Mode> MODE =
      live(
          "mode",
          "\"steer\"",
          value -> Choices.parse("mode", Values.text(value), Mode.class),
          "`observe` never purges, vetoes or prefetches, and reports what the policy would gain.");
  public static final Setting<LogLevel> LOG_LEVEL =
      live(
          "log_level",
          "\"info\"",
          value -> Choices.parse("log level", Values.text(value), LogLevel.class),
          "`error`, `warn`, `info`, or `debug`, which logs each veto, write, release and purge.");
  public static final Setting<Boolean> PURGE_HELPER =
      live(
          "purge_helper",
          "false",
          Values::flag,
          "Use the StoreID helper, which purges variants of a Vary with several headers. Attach"
              + " again after a change.");
  public static final Setting<Integer> PIN_BUDGET =
      live(
          "pin_budget",
          "20",
          Values.whole(0, 80),
          "The share of the disk, in per cent, that pinned objects may take.");

  public static final Setting<Optional<Duration>> RENEW_TABLE =
      live(
          "renew_table",
          "false",
          value ->
              value.equals(false)
                  ? Optional.empty()
                  : Optional.of(value.equals(true) ? Duration.ofDays(1) : Values.duration(value)),
          "Mine a future-frequency table from the traffic this often, such as \"6h\", and when the"
              + " hit ratio degrades. `true` is daily.");

  public static final Setting<InetSocketAddress> PROXY =
      fixed(
          "squid.proxy",
          "\"127.0.0.1:3128\"",
          Values::address,
          "Squid's http_port, for PURGE and the cache manager.");
  public static final Setting<Integer> SWAP_LOW =
      live(
          "squid.swap_low",
          "90",
          Values.whole(2, 100),
          "Squid's cache_swap_low, which it does not report. The target is half a point lower.");
  public static final Setting<String> MANAGER_PASSWORD =
      live(
          "squid.manager_password",
          "\"\"",
          Values::text,
          "The cachemgr_passwd of the storedir and info pages, if they have one.");
  public static final Setting<Long> MAX_OBJECT_SIZE =
      live(
          "squid.max_object_size",
          "0",
          Values::bytes,
          "Squid's maximum_object_size. With 0 it is learnt from the largest object stored.");
  public static final Setting<List<Integer>> WORKER_PORTS =
      fixed(
          "squid.worker_ports",
          "[]",
          Values.listOf(16, Values.whole(1, 65_535)),
          "With SMP, one free port for each worker: TCP for PURGE, UDP for its store log.");

  public static final Setting<Optional<Path>> STORE_LOG_COPY =
      fixed(
          "squid.store_log_copy",
          "\"\"",
          value -> value.equals("") ? Optional.empty() : Optional.of(Values.path(value)),
          "A file to which the store log is passed on, since Squid can write only one.");

  public static final Setting<InetSocketAddress> ICAP =
      fixed("listen.icap", "\"127.0.0.1:1344\"", Values::address, "The ICAP server.");
  public static final Setting<InetSocketAddress> ACCESS_LOG =
      fixed(
          "listen.access_log",
          "\"127.0.0.1:1345\"",
          Values::address,
          "Receives Squid's access log, over TCP.");
  public static final Setting<InetSocketAddress> STORE_LOG =
      fixed(
          "listen.store_log",
          "\"127.0.0.1:1346\"",
          Values::address,
          "Receives Squid's store log, over UDP.");
  public static final Setting<InetSocketAddress> WEB =
      fixed(
          "listen.web",
          "\"127.0.0.1:1347\"",
          Values::address,
          "The read-only dashboard, /metrics and /healthz.");
  public static final Setting<Optional<InetSocketAddress>> METRICS =
      fixed(
          "listen.metrics",
          "\"\"",
          value -> value.equals("") ? Optional.empty() : Optional.of(Values.address(value)),
          "A second web port, with only /metrics, /livez and /readyz. It shows no URLs.");
  public static final Setting<List<String>> WEB_HOSTS =
      live(
          "listen.web_hosts",
          "[]",
          Values.listOf(64, Values::hostName),
          "Host names under which the web port may be asked, besides localhost and IP addresses.");
  public static final Setting<List<InetAddress>> PEERS =
      fixed(
          "listen.peers",
          "[\"127.0.0.1\", \"::1\"]",
          Values.listOf(64, Values::host),
          "The addresses that may send logs and ICAP requests.");

  public static final Setting<Integer> PURGE_RATE =
      live(
          "limits.purges_per_second",
          "2000",
          Values.whole(1, 100_000),
          "The most PURGE requests sent in a second.");
  public static final Setting<Integer> HISTORY =
      live(
          "limits.history",
          "0",
          Values.whole(0, 200_000_000),
          "The most objects remembered that are not stored. 0 is as many as are stored, and at"
              + " least 100,000.");
  public static final Setting<Integer> CONNECTIONS =
      fixed(
          "limits.connections",
          "1024",
          Values.whole(1, 65_535),
          "The most connections to each TCP port. Further ones are closed at once.");
  public static final Setting<Duration> IDLE_TIME =
      fixed(
          "limits.idle_time",
          "\"5m\"",
          Values::duration,
          "An ICAP or web connection that is silent for this long is closed.");

  static final List<Setting<List<Rule>>> EXCEPTIONS =
      List.of(
          exception("urls", Rule.Kind.URL, "Never store these URLs."),
          exception(
              "hosts",
              Rule.Kind.HOST,
              "Never store these hosts. A leading dot includes subdomains."),
          exception("prefixes", Rule.Kind.PREFIX, "Never store URLs that start like these."),
          exception(
              "regexes",
              Rule.Kind.REGEX,
              "Never store URLs in which one of these RE2 expressions is found."),
          exception("content_types", Rule.Kind.TYPE, "Never store these types, such as `video/*`."),
          exception(
              "larger_than",
              Rule.Kind.LARGER_THAN,
              "Never store bodies above this size, such as `\"1GiB\"`."),
          exception("smaller_than", Rule.Kind.SMALLER_THAN, "Never store bodies below this size."),
          live(
              "exceptions.queries",
              "false",
              value -> Values.flag(value) ? List.of(new Rule(Rule.Kind.QUERY, "")) : List.of(),
              "Never store URLs with a query."));

  public static final Setting<Boolean> PREFETCH_ENABLED =
      live("prefetch.enabled", "false", Values::flag, "Fetch what clients are about to ask for.");
  public static final Setting<Double> PREFETCH_LINK_MBIT =
      live(
          "prefetch.link_mbit",
          "100",
          Values.number(0.01, 1_000_000),
          "The capacity of the link to the origins, in megabits a second.");
  public static final Setting<Double> PREFETCH_EAGERNESS =
      live(
          "prefetch.eagerness",
          Double.toString(Threshold.DEFAULT_EAGERNESS),
          Values.number(0, 100),
          "How much bandwidth to risk to save waiting. On an idle link, 0.1 fetches what is 91 %"
              + " likely, 0.4 what is 71 % and 1 what is 50 %.");
  public static final Setting<Double> PREFETCH_MAX_WASTE =
      fixed(
          "prefetch.max_waste",
          Double.toString(PrefetchLedger.DEFAULT_WASTE_PERCENT),
          Values.number(0, 100),
          "What unused prefetches may add to the bytes of clients' own misses, in per cent.");
  public static final Setting<Blend> PREFETCH_BLEND =
      fixed(
          "prefetch.blend",
          '"' + Choices.nameOf(LinkModel.DEFAULT_BLEND) + '"',
          value -> Choices.parse("blend", Values.text(value), Blend.class),
          "How a client's own habits count: `printed`, `personal`, or `group`, which counts nothing"
              + " by client.");
  public static final Setting<Duration> PREFETCH_PATIENCE =
      fixed(
          "prefetch.patience",
          "\"" + PrefetchLedger.DEFAULT_PATIENCE.toMinutes() + "m\"",
          Values::duration,
          "A prefetched object that nobody has asked for by then is the next to be evicted.");
  public static final Setting<Long> PREFETCH_MAX_OBJECT_SIZE =
      live(
          "prefetch.max_object_size",
          "\"1MiB\"",
          Values::bytes,
          "Nothing larger is prefetched. `warm` has no such limit.");
  public static final Setting<Integer> PREFETCH_CONCURRENCY =
      live(
          "prefetch.concurrency",
          "4",
          Values.whole(1, 64),
          "The most fetches at a time, those of `warm` included.");
  public static final Setting<Double> PREFETCH_LINK_SHARE =
      live(
          "prefetch.link_share",
          "10",
          Values.number(0.1, 100),
          "The most that prefetching and `warm` take of `link_mbit` on average, in per cent.");
  public static final Setting<Double> PREFETCH_HOST_RATE =
      live(
          "prefetch.host_rate",
          "10",
          Values.number(0.1, 1000),
          "The most fetches a second from one host, those of `warm` included.");

  private Settings() {}

  public static List<Setting<?>> all() {
    return List.copyOf(ALL);
  }

  /** Parses a policy that the service can run. */
  public static PolicySpec parsePolicy(String text) {
    PolicySpec spec = PolicySpec.parse(text);
    if (!spec.type().online()) {
      throw new BadInputException(
          "%s is a yardstick for the simulator and cannot steer Squid. Try \"%s\"."
              .formatted(spec.type().name(), Policies.DEFAULT));
    }
    return spec;
  }

  private static Setting<List<Rule>> exception(String name, Rule.Kind kind, String description) {
    return live("exceptions." + name, "[]", Values.rules(kind), description);
  }

  private static <T> Setting<T> live(
      String key, String defaultToml, Function<Object, T> parser, String description) {
    return add(new Setting<>(key, defaultToml, true, description, parser));
  }

  private static <T> Setting<T> fixed(
      String key, String defaultToml, Function<Object, T> parser, String description) {
    return add(new Setting<>(key, defaultToml, false, description, parser));
  }

  private static <T> Setting<T> add(Setting<T> setting) {
    ALL.add(setting);
    return setting;
  }
}
