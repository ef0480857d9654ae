/**
 * Predicts what a client will ask for next, and decides whether to fetch it ahead (Zhao et al.).
 */
@NullMarked
package io.squidpilot.engine.prefetch;

import org.jspecify.annotations.NullMarked;
