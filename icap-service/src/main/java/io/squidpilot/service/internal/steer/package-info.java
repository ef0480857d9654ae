/** The control loop: follow Squid's logs, judge newcomers, and purge down to the target. */
@NullMarked
package io.squidpilot.service.internal.steer;

import org.jspecify.annotations.NullMarked;
