package io.squidpilot.service.internal.tune;

import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.tune.Analysis;
import io.squidpilot.engine.tune.Change;
import io.squidpilot.engine.tune.Kind;
import io.squidpilot.engine.tune.Query;
import io.squidpilot.engine.tune.Sighting;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Choice;
import io.squidpilot.service.admin.RuleText;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.store.StateDirectory;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** Measures the applied changes, goes on testing those that share, and withdraws one that fails. */
public final class ChangeWatcher {
  private static final String DIFFERENT_BODIES = "Two URLs that it covered had different bodies.";
  private static final String LINKS_USED_UP =
      "Links that had passed their check were then refused, so they may work only once.";
  private static final int MAX_SHARED_URLS = 50_000;
  private static final Duration WORD_TIME = Duration.ofSeconds(5);

  private final Accounts accounts;
  private final Sampler sampler;
  private final Function<Choice, CompletableFuture<Void>> purger;
  private final SquidGateway gateway;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final Executor writer;
  private final LongLinkedOpenHashSet sharedUrls = new LongLinkedOpenHashSet();

  /** The domains of ended rules whose entries are yet to be purged. */
  private final Set<String> toEnforce = new HashSet<>();

  private String greeting = "";

  public ChangeWatcher(
      StateDirectory directory,
      Function<Choice, CompletableFuture<Void>> purger,
      SquidGateway gateway,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.accounts = new Accounts(directory);
    this.sampler = new Sampler(gateway, scheduler, health);
    this.purger = purger;
    this.gateway = gateway;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
    this.writer = scheduler.newThread("tune-writer");
    accounts.all().stream()
        .filter(Account::isWithdrawn)
        .forEach(rule -> toEnforce.add(rule.applied.domain()));
    reportWithdrawals();
  }

  /** Completes once the entries of the rules that have gone are purged, or cannot be. */
  public CompletableFuture<Tuning.InForce> track(Tuning.InForce inForce) {
    CompletableFuture<?>[] purges =
        accounts.keep(inForce.changes()).stream()
            .map(domain -> purge(domain).thenAccept(done -> retryUnless(done, domain)))
            .toArray(CompletableFuture[]::new);
    reportWithdrawals();
    accounts.save(writer);
    return CompletableFuture.allOf(purges).thenApply(done -> inForce);
  }

  public Tuning.Heard greeting() {
    return new Tuning.Heard(greeting);
  }

  /** Call every few seconds. */
  public void tick() {
    accounts.save(writer);
    int workers = config.workers();
    List<String> due = List.copyOf(toEnforce);
    toEnforce.clear();
    for (String domain : due) {
      boolean inForce = accounts.ofDomain(domain) != null;
      // The purge waits for the helper, which would otherwise fill the entries again.
      health.watch(
          "withdrawing a rule",
          scheduler
              .inBackground(() -> !inForce || tellHelpers(domain, workers))
              .thenCompose(told -> purge(domain).thenApply(purged -> told && purged))
              .thenAccept(done -> retryUnless(done, domain)));
    }
  }

  /**
   * The name that a URL has in common with all that may share its entry: a mirror's ID, or a link
   * without the parameters that change. Any other URL stays as it is.
   */
  public String aliasOf(String url) {
    String link = Urls.hasQuery(url) ? url : url + "?";
    for (Account account : accounts.all()) {
      Change change = account.applied.change();
      if (change.kind() == Kind.MIRROR && change.covers(url)) {
        return account.applied.idOf(url, "");
      }
      if (change.kind() == Kind.QUERY && change.covers(link)) {
        return Query.baseOf(link) + "?" + Query.of(link).without(change.ignored());
      }
    }
    return url;
  }

  Analysis.History history() {
    return new Analysis.History(
        accounts.all().stream().map(account -> account.applied.change()).toList(),
        accounts.contradicted());
  }

  List<Tuning.Effect> effects() {
    return accounts.all().stream().map(Account::effect).toList();
  }

  boolean isIdle() {
    return accounts.all().isEmpty();
  }

  /** Hears of a request that the helper, the CLI or this service made to check something. */
  void onCheck(AccessLogLine line) {
    String url = line.url();
    if (url.startsWith(Checks.GREET) && line.isRenamed()) {
      greeting = url.substring(Checks.GREET.length());
    } else if (url.startsWith(Checks.WITHDRAW)) {
      Account rule = accounts.ofDomain(url.substring(Checks.WITHDRAW.length()));
      if (rule != null) {
        withdraw(rule, DIFFERENT_BODIES);
      }
    } else if (line.wentUpstream()) {
      accounts.all().stream()
          .filter(
              rule -> rule.applied.change().kind().shares() && rule.applied.change().covers(url))
          .findFirst()
          .ifPresent(rule -> rule.chargeCheck(line.bytes()));
    }
  }

  /** Hears of a request that brought no content. */
  void onRefusal(AccessLogLine line) {
    Account rule = accounts.ofDomain(Urls.authority(line.storeUrl()));
    boolean refused =
        line.status() == 401
            || line.status() == 403
            || line.status() == 404
            || line.status() == 410;
    if (rule != null
        && rule.applied.change().kind() == Kind.QUERY
        && refused
        && line.wentUpstream()
        && rule.refusesAgain()) {
      withdraw(rule, LINKS_USED_UP);
    }
  }

  void onRequest(AccessLogLine line, Sighting seen, boolean fetchedBefore, boolean wasAborted) {
    Account rule = line.isRenamed() ? accounts.ofDomain(Urls.authority(line.storeUrl())) : null;
    boolean firstTime = rule != null && isNew(seen.url()) && !fetchedBefore;
    var known = new Account.Circumstances(firstTime, wasAborted, line.wasCollapsed());
    for (Account account : accounts.all()) {
      Change change = account.applied.change();
      boolean covered = change.kind().shares() ? account == rule : change.covers(seen.url());
      if (covered && account.credit(seen, known)) {
        break;
      }
    }
    if (rule == null) {
      return;
    }
    if (rule.isWithdrawn()) {
      toEnforce.add(rule.applied.domain());
    } else if (!seen.isFromCache()) {
      rule.onDownload();
    } else if (firstTime && !config.isObserving()) {
      sampler.onHit(
          rule, seen, config.workerOf(line.process()), () -> withdraw(rule, DIFFERENT_BODIES));
    }
  }

  private void retryUnless(boolean done, String domain) {
    if (!done) {
      toEnforce.add(domain);
    }
  }

  private boolean isNew(String url) {
    boolean added = sharedUrls.addAndMoveToLast(Urls.hash(url));
    if (sharedUrls.size() > MAX_SHARED_URLS) {
      sharedUrls.removeFirstLong();
    }
    return added;
  }

  private void withdraw(Account rule, String reason) {
    if (!rule.isWithdrawn()) {
      accounts.withdraw(rule, reason);
      toEnforce.add(rule.applied.domain());
      reportWithdrawals();
      tick();
    }
  }

  private void reportWithdrawals() {
    String ids =
        accounts.all().stream()
            .filter(Account::isWithdrawn)
            .map(account -> account.applied.id())
            .collect(joining(", "));
    health.set(
        Problem.RULE_WITHDRAWN,
        !ids.isEmpty(),
        "The rule "
            + ids
            + " was contradicted and is withdrawn. Clients may have had a wrong answer. Run"
            + " 'squidpilot tune'.");
  }

  private boolean tellHelpers(String domain, int workers) {
    try {
      for (int worker = 0; worker < workers; worker++) {
        gateway.checks(worker, WORD_TIME).get(Checks.Source.CACHE, Checks.WITHDRAW + domain, "", 0);
      }
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /** Tells whether it worked. It does not while Squid is down, or the service only observes. */
  private CompletableFuture<Boolean> purge(String domain) {
    Choice entries = new Choice(List.of(), List.of(new RuleText("host", domain, 0)));
    return CompletableFuture.completedFuture(entries)
        .thenCompose(purger)
        .handle((done, failure) -> failure == null);
  }
}
