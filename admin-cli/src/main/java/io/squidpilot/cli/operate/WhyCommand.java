package io.squidpilot.cli.operate;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.command.ServiceCommand;
import io.squidpilot.cli.terminal.Colour;
import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.TypedUrls;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Explanation;
import io.squidpilot.service.admin.Listed;
import java.math.BigDecimal;
import java.math.MathContext;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "why",
    description =
        "Explains why a URL is stored or not, and how near eviction it is. Exits 1 if it is not"
            + " stored.",
    footer = {"%nExample:", "  squidpilot why http://example.org/release.tar.gz"})
final class WhyCommand extends ServiceCommand {
  private static final MathContext SHOWN_DIGITS = new MathContext(4);

  @Parameters(paramLabel = "URL", description = "The URL or, with a StoreID helper, the StoreID.")
  private String url = "";

  @Override
  public Integer call() {
    Explanation why = ask(Explanation.WHY, new Explanation.Question(TypedUrls.url(url)));
    print(why, this::printText);
    return why.stored() ? ExitCode.OK : nothingFound();
  }

  private void printText(Explanation why) {
    out().println(Colour.BOLD.of(Printable.escape(why.url())));
    out().println(Printable.escape(why.summary()));
    for (Explanation.Detail detail : why.objects()) {
      out().println();
      describe(detail).print(out());
    }
    if (!why.predictions().isEmpty()) {
      TextTable table = new TextTable(">Chance", "Likely to be asked for next");
      why.predictions()
          .forEach(
              next -> table.row(Units.percent(100 * next.probability()), Urls.toTyped(next.url())));
      out().println();
      table.print(out());
    }
  }

  private static TextTable describe(Explanation.Detail detail) {
    Listed object = detail.object();
    TextTable table = new TextTable("", "");
    if (!object.variant().isEmpty()) {
      table.row("Variant", object.variant());
    }
    table.row("Size", (Units.bytes(object.bytes()) + "  " + object.contentType()).strip());
    table.row(
        "Requests",
        "%s, %s%s"
            .formatted(
                Units.count(object.hits(), "hit"),
                Units.count(object.misses(), "miss"),
                object.requestedAt() == 0
                    ? ""
                    : "; the latest " + Listing.distanceTo(object.requestedAt()) + " ago"));
    if (object.rank() != null && detail.bytesAhead() != null) {
      table.row(
          "Eviction",
          detail.bytesAhead() == 0
              ? "among the next to go"
              : "after about " + Units.bytes(detail.bytesAhead()) + " of other objects");
      table.row("Rank", number(object.rank()) + " (the lowest leaves first)");
    }
    detail.terms().forEach(term -> table.row("", term.name() + ": " + number(term.value())));
    return table;
  }

  private static String number(double value) {
    if (value == Math.rint(value) && Math.abs(value) < Long.MAX_VALUE) {
      return Units.count((long) value);
    }
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).round(SHOWN_DIGITS).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }
}
