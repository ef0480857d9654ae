package io.squidpilot.engine.cache;

import java.util.List;

/**
 * The state of the forecast or model that a policy works with.
 *
 * @param origin where it came from, in words
 * @param madeAtMillis when it was made, by the time of the requests; 0 if there is none yet
 * @param ageRequests the requests since then
 * @param size how many objects or examples it was made from
 * @param trigger why it was made: start, interval, degradation or reload
 * @param outcome how well the last one came true; empty until that is known
 */
public record Learning(
    String origin,
    long madeAtMillis,
    long ageRequests,
    long size,
    String trigger,
    List<Policy.Term> outcome) {}
