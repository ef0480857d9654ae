/** URLs, the kinds of content behind them, and rules that select them. */
@NullMarked
package io.squidpilot.engine.url;

import org.jspecify.annotations.NullMarked;
