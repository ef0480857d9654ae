package io.squidpilot.service.admin;

/**
 * How prefetching stands. Its running totals are among the {@link Status#counters}.
 *
 * @param state {@code off}, {@code active}, or why nothing is fetched just now: {@code observing},
 *     {@code waiting} for Squid's figures, {@code busy} with clients' own requests, or {@code
 *     paused} for low precision
 * @param hitsGained requests that were hits only because a prefetch had finished
 * @param extraOriginBytes what was prefetched and has served no such hit
 * @param precisionPercent the share of the prefetches that gained a hit
 * @param threshold the probability that a prefetch needs now, if its origin takes 300 to 500 ms
 * @param queued fetches that wait for their turn, those of {@code warm} included
 * @param underWay fetches that are running, likewise
 */
public record PrefetchStatus(
    boolean enabled,
    String state,
    long hitsGained,
    long extraOriginBytes,
    double precisionPercent,
    double threshold,
    double linkUtilisationPercent,
    double proxyLoadPercent,
    int queued,
    int underWay) {}
