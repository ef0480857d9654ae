/** Reads access logs as they really come, a row at a time and without allocating for each. */
@NullMarked
package io.squidpilot.engine.log;

import org.jspecify.annotations.NullMarked;
