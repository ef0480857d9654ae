/**
 * A log reduced to what a cache sees of it, spooled to disk so that it can be replayed many times.
 */
@NullMarked
package io.squidpilot.engine.trace;

import org.jspecify.annotations.NullMarked;
