package io.squidpilot.harness.differential;

import static java.util.stream.Collectors.joining;

import io.squidpilot.harness.differential.Outcome.Step;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** The clients' side of an {@link Exchange}. */
final class Visit {
  private static final int CROWD = 3;
  private static final String VARIANT = "Accept-Encoding: gzip\r\nAccept-Language: en\r\n";

  private final Site site;
  private final Exchange exchange;
  private final Resource resource;
  private final List<Step> steps = new ArrayList<>();

  private Visit(Site site, Exchange exchange) {
    this.site = site;
    this.exchange = exchange;
    resource = site.publish(exchange);
  }

  static Outcome play(Site site, Exchange exchange) {
    try {
      return new Visit(site, exchange).play();
    } catch (IOException e) {
      throw new UncheckedIOException(exchange + "\n" + site.rig().squid().log(), e);
    }
  }

  private Outcome play() throws IOException {
    String seen =
        switch (exchange.habit()) {
          case GET, RELOAD -> fetch("GET", "", true);
          case HEAD -> fetch("HEAD", "", true);
          case RANGES -> fetch("GET", range(0), true);
          case ABORT -> abort();
          case SIMULTANEOUS -> crowd();
          case ANONYMOUS -> fetch("GET", "", false);
        };
    resource.mend();
    note(seen);
    if (exchange.habit() == Habit.RELOAD) {
      note(fetch("GET", "Cache-Control: no-cache\r\n", true));
    } else if (exchange.habit() == Habit.RANGES) {
      note(fetch("GET", range(2000), true));
    }
    note(fetch("GET", "", true));
    return new Outcome(steps);
  }

  private void note(String seen) {
    steps.add(new Step(seen, resource.takeBytes()));
  }

  private String fetch(String method, String headers, boolean signedIn) throws IOException {
    try (Call call = site.call(exchange, method, VARIANT + headers, signedIn)) {
      call.awaitHead();
      resource.releaseRest();
      return call.finish(resource);
    }
  }

  private String abort() throws IOException {
    String status;
    try (Call call = site.call(exchange, "GET", VARIANT, true)) {
      status = call.awaitHead();
    }
    site.catchUp(exchange.worker());
    return status;
  }

  private String crowd() throws IOException {
    List<Call> calls = new ArrayList<>();
    try {
      while (calls.size() < CROWD) {
        calls.add(site.call(exchange, "GET", VARIANT, true));
      }
      site.catchUp(exchange.worker());
      resource.releaseHead();
      calls.forEach(Call::awaitHead);
      resource.releaseRest();
      return calls.stream().map(call -> call.finish(resource)).sorted().collect(joining(" and "));
    } finally {
      for (Call call : calls) {
        call.close();
      }
    }
  }

  private static String range(int from) {
    return "Range: bytes=%d-%d\r\n".formatted(from, from + 499);
  }
}
