package io.squidpilot.service.internal.commands;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.url.ExceptionTable;
import io.squidpilot.engine.url.Rule;
import io.squidpilot.service.admin.RuleList;
import io.squidpilot.service.admin.RuleText;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.rules.ActiveRules;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.settings.OperatorSettings;
import io.squidpilot.service.internal.settings.SettingsManager;
import io.squidpilot.service.internal.squid.ObjectName;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Edits and lists the operator's pins and exceptions. */
public final class RuleEditor {
  private final ObjectTracker objects;
  private final SettingsManager settings;
  private final Scheduler scheduler;
  private final Catalog catalog;

  /** The stored objects that some rules match. */
  private static final class Matches {
    long count;
    long bytes;
    long ranked;
  }

  public RuleEditor(ObjectTracker objects, SettingsManager settings, Scheduler scheduler) {
    this.objects = objects;
    this.settings = settings;
    this.scheduler = scheduler;
    this.catalog = objects.catalog();
  }

  public CompletableFuture<RuleList> editPins(RuleList.Change change) {
    int changed = countChanges(pins(), change);
    return apply(
            "pins",
            change,
            changed,
            entered -> entered.withPins(edited(entered.pinsAt(scheduler.seconds()), change)))
        .thenCompose(done -> match(change.add()))
        .thenApply(
            found ->
                new RuleList(
                    entries(pins(), "cli").toList(),
                    changed,
                    found.count,
                    found.bytes,
                    found.ranked));
  }

  public CompletableFuture<RuleList> editExceptions(RuleList.Change change) {
    for (RuleText rule : change.remove()) {
      if (countChanges(
                  settings.entered().exceptions(), new RuleList.Change(List.of(), List.of(rule)))
              == 0
          && objects.rules().exceptions().rules().contains(rule.toRule())) {
        throw new BadInputException(
            Printable.quote(rule.toRule().toString())
                + " comes from the configuration or its policy. Change it there, and reload.");
      }
    }
    int changed = countChanges(settings.entered().exceptions(), change);
    // What they match is counted first, since it is purged as they are applied.
    return match(change.add())
        .thenCompose(
            found ->
                apply(
                        "exceptions",
                        change,
                        changed,
                        entered -> entered.withExceptions(edited(entered.exceptions(), change)))
                    .thenApply(
                        done -> new RuleList(exceptions(), changed, found.count, found.bytes, 0)));
  }

  private List<RuleText> pins() {
    return settings.entered().pinsAt(scheduler.seconds());
  }

  private List<RuleList.Entry> exceptions() {
    return Stream.of(
            entries(texts(settings.config().exceptions().rules()), "config"),
            entries(texts(objects.ranking().spec().exceptions()), "policy"),
            entries(settings.entered().exceptions(), "cli"))
        .flatMap(Function.identity())
        .toList();
  }

  private CompletableFuture<Void> apply(
      String what, RuleList.Change change, int changed, UnaryOperator<OperatorSettings> edit) {
    return changed == 0
        ? CompletableFuture.completedFuture(null)
        : settings.change(
            "%s added: %s, removed: %s"
                .formatted(what, describe(change.add()), describe(change.remove())),
            edit);
  }

  private CompletableFuture<Matches> match(List<RuleText> texts) {
    List<Rule> any = rules(texts);
    Matches found = new Matches();
    return scheduler
        .forEach(
            texts.isEmpty() ? 0 : catalog.idCount(),
            id -> {
              boolean inMemory =
                  catalog.mayBeInMemory(id) && catalog.cause(id) == Cause.MEMORY_ONLY;
              ObjectName name = inMemory ? catalog.name(id) : Selection.nameIfStored(catalog, id);
              if (name != null
                  && ActiveRules.firstMatch(any, name, catalog.bodyBytes(id)) != null) {
                found.count++;
                found.bytes += catalog.bytes(id);
                found.ranked += catalog.state(id) == State.RANKED ? 1 : 0;
              }
            })
        .thenApply(done -> found);
  }

  private static int countChanges(List<RuleText> current, RuleList.Change change) {
    Set<RuleText> before = Set.copyOf(current);
    Set<Rule> removed = Set.copyOf(rules(change.remove()));
    return (int)
        (change.add().stream().distinct().filter(rule -> !before.contains(rule)).count()
            + rules(current).stream().filter(removed::contains).count());
  }

  /** A rule that is added again replaces the old one, and with it the expiry. */
  private static List<RuleText> edited(List<RuleText> current, RuleList.Change change) {
    Set<Rule> dropped = new HashSet<>(rules(change.remove()));
    dropped.addAll(rules(change.add()));
    List<RuleText> next =
        Stream.concat(
                current.stream().filter(rule -> !dropped.contains(rule.toRule())),
                change.add().stream())
            .distinct()
            .toList();
    checkCount(next);
    return next;
  }

  private static List<Rule> rules(List<RuleText> texts) {
    checkCount(texts);
    return texts.stream().map(RuleText::toRule).toList();
  }

  private static void checkCount(List<RuleText> texts) {
    if (texts.size() > ExceptionTable.MAX_RULES) {
      throw new BadInputException(
          "more than "
              + ExceptionTable.MAX_RULES
              + " rules. Combine some with --host or --prefix.");
    }
  }

  private static List<RuleText> texts(List<Rule> rules) {
    return rules.stream().map(rule -> RuleText.of(rule, 0)).toList();
  }

  private static Stream<RuleList.Entry> entries(List<RuleText> rules, String source) {
    return rules.stream()
        .map(rule -> new RuleList.Entry(rule.kind(), rule.value(), source, rule.expiresAt()));
  }

  private static String describe(List<RuleText> texts) {
    return texts.isEmpty() ? "none" : rules(texts).toString();
  }
}
