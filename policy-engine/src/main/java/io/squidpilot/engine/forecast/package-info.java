/** Forecasts of future requests from past ones, and when to make them anew. */
@NullMarked
package io.squidpilot.engine.forecast;

import org.jspecify.annotations.NullMarked;
