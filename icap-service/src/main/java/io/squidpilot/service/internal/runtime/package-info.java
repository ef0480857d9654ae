/** What every part needs to run: time, scheduling, counters and problems. */
@NullMarked
package io.squidpilot.service.internal.runtime;

import org.jspecify.annotations.NullMarked;
