package io.squidpilot.service.internal.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.stream.Collectors.joining;

import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.url.TypedUrls;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Status;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What each path of the web port answers. */
public final class Routes {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";

  private final Map<String, Reply> files =
      Map.of(
          "/", Reply.resource("dashboard.html", "text/html"),
          "/dashboard.css", Reply.resource("dashboard.css", "text/css"),
          "/dashboard.js", Reply.resource("dashboard.js", "text/javascript"),
          "/charts.js", Reply.resource("charts.js", "text/javascript"),
          "/text.js", Reply.resource("text.js", "text/javascript"),
          "/icon.svg", Reply.resource("icon.svg", "image/svg+xml"),
          "/uplot.css", Reply.resource(UPLOT + "uPlot.min.css", "text/css"),
          "/uplot.js", Reply.resource(UPLOT + "uPlot.iife.min.js", "text/javascript"));
  private final Supplier<Status> status;
  private final Dashboard dashboard;

  public Routes(Supplier<Status> status, Dashboard dashboard) {
    this.status = status;
    this.dashboard = dashboard;
  }

  /**
   * What listen.metrics answers, from before the catalog is loaded.
   *
   * @param routes those of the web port, once the service runs
   */
  public static CompletableFuture<Reply> answerMonitor(String uri, Optional<Routes> routes) {
    return switch (new QueryStringDecoder(uri).rawPath()) {
      case "/livez" -> completedFuture(alive());
      case "/readyz", "/metrics" ->
          routes
              .map(running -> running.answer(uri))
              .orElseGet(
                  () ->
                      completedFuture(
                          Reply.text(HttpResponseStatus.SERVICE_UNAVAILABLE, "loading")));
      default ->
          completedFuture(
              Reply.text(HttpResponseStatus.NOT_FOUND, "Not found. Try /metrics or /readyz."));
    };
  }

  public CompletableFuture<Reply> answer(String uri) {
    // One byte in each char, as URLs are everywhere else.
    QueryStringDecoder target = new QueryStringDecoder(uri, ISO_8859_1);
    return switch (target.rawPath()) {
      case "/metrics" -> completedFuture(Metrics.of(status.get()));
      case "/healthz" -> completedFuture(health(status.get()));
      case "/livez" -> completedFuture(alive());
      case "/readyz" -> completedFuture(readiness(status.get()));
      case "/dashboard/overview" -> completedFuture(Reply.json(dashboard.overview()));
      case "/dashboard/hosts" -> dashboard.hosts().thenApply(Reply::json);
      case "/dashboard/why" ->
          dashboard.why(TypedUrls.url(Urls.toTyped(urlIn(target)))).thenApply(Reply::json);
      default ->
          completedFuture(
              files.getOrDefault(
                  target.rawPath(),
                  Reply.text(
                      HttpResponseStatus.NOT_FOUND, "Not found. Try /, /metrics or /healthz.")));
    };
  }

  /** The event loop writes this, so an answer shows that it turns. */
  private static Reply alive() {
    return Reply.text(HttpResponseStatus.OK, "ok");
  }

  /** Without the problems, which may quote a URL. */
  private static Reply readiness(Status status) {
    return status.squid().reachable()
        ? alive()
        : Reply.text(HttpResponseStatus.SERVICE_UNAVAILABLE, "waiting for Squid");
  }

  private static Reply health(Status status) {
    boolean attached = status.squid().reachable();
    return Reply.text(
        attached ? HttpResponseStatus.OK : HttpResponseStatus.SERVICE_UNAVAILABLE,
        Stream.concat(
                Stream.of(attached ? "ok" : "waiting for Squid"),
                status.problems().values().stream())
            .map(Printable::escape)
            .collect(joining("\n")));
  }

  private static String urlIn(QueryStringDecoder target) {
    try {
      return target.parameters().getOrDefault("url", List.of("")).get(0);
    } catch (IllegalArgumentException e) {
      throw new BadInputException("the query has a broken percent escape.", e);
    }
  }
}
