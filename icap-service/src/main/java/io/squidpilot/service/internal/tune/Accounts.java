package io.squidpilot.service.internal.tune;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.engine.tune.Change;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.internal.store.StateDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The accounts of the applied changes, and their file. squid.conf's own copy can restore the list.
 */
final class Accounts {
  private static final Logger LOG = LoggerFactory.getLogger(Accounts.class);
  private static final String FILE = "tune.json";
  private static final int VERSION = 1;
  private static final int MAX_CONTRADICTED = 200;
  private static final int MAX_BYTES = 16 << 20;

  /** A hit is credited once: to sharing before ranges, and to those before the size limit. */
  private static final Comparator<Account> BY_CLAIM =
      Comparator.comparing((Account each) -> !each.applied.change().kind().shares())
          .thenComparing(each -> each.applied.change().scope().roots().isEmpty());

  record Stored(int version, List<Account.Saved> accounts, List<Change> contradicted) {}

  private final StateDirectory directory;
  private List<Account> all = List.of();
  private List<Change> contradicted = List.of();
  private Stored written = new Stored(VERSION, List.of(), List.of());

  Accounts(StateDirectory directory) {
    this.directory = directory;
    if (Files.exists(directory.resolve(FILE))) {
      try {
        Stored stored = Json.read(TextFiles.read(directory.resolve(FILE), MAX_BYTES), Stored.class);
        if (stored.version != VERSION || stored.accounts == null || stored.contradicted == null) {
          throw new IOException("it is not of version " + VERSION);
        }
        all = stored.accounts.stream().map(Account::new).sorted(BY_CLAIM).toList();
        contradicted = stored.contradicted;
        written = stored;
      } catch (IOException | BadInputException e) {
        LOG.warn(
            "{} cannot be read. Run 'squidpilot tune' to have its changes watched again.",
            directory.resolve(FILE));
      }
    }
  }

  List<Account> all() {
    return all;
  }

  /** The latest rules to be withdrawn, including those undone since. */
  List<Change> contradicted() {
    return contradicted;
  }

  void withdraw(Account rule, String reason) {
    rule.withdrawal = reason;
    contradicted =
        Stream.concat(Stream.of(rule.applied.change()), contradicted.stream())
            .limit(MAX_CONTRADICTED)
            .toList();
  }

  /** The account of the rule that shares IDs under a host. */
  @Nullable Account ofDomain(String domain) {
    for (Account account : all) {
      if (!domain.isEmpty() && account.applied.domain().equals(domain)) {
        return account;
      }
    }
    return null;
  }

  /** Keeps the accounts of these changes, and returns the domains that none of them has now. */
  List<String> keep(List<Tuning.Applied> changes) {
    List<Account> before = all;
    all = changes.stream().map(this::accountOf).sorted(BY_CLAIM).toList();
    return before.stream()
        .map(account -> account.applied.domain())
        .filter(domain -> !domain.isEmpty() && ofDomain(domain) == null)
        .toList();
  }

  /** A rule that has gained a mirror goes on with its account. */
  private Account accountOf(Tuning.Applied change) {
    for (Account account : all) {
      if (account.applied.equals(change)) {
        return account;
      }
    }
    Account earlier = ofDomain(change.domain());
    Account.Saved sums = earlier == null ? new Account.Saved(change, 0, 0, 0, "") : earlier.saved();
    return new Account(
        new Account.Saved(
            change, sums.requests(), sums.savedBytes(), sums.costBytes(), sums.withdrawal()));
  }

  /** Writes the file, if anything has changed. */
  void save(Executor writer) {
    Stored now = new Stored(VERSION, all.stream().map(Account::saved).toList(), contradicted);
    if (!now.equals(written)) {
      written = now;
      writer.execute(
          () -> {
            try {
              directory.replace(FILE, Json.write(now).getBytes(UTF_8));
            } catch (IOException e) {
              LOG.warn("Could not write {}: {}", FILE, e.getMessage());
            }
          });
    }
  }
}
