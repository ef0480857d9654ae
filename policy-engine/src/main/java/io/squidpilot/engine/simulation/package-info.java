/** Replays a trace through policies at many sizes, and draws the conclusions. */
@NullMarked
package io.squidpilot.engine.simulation;

import org.jspecify.annotations.NullMarked;
