/** A local origin, a private Squid and a private squidpilotd, all on free loopback ports. */
@NullMarked
package io.squidpilot.harness.rig;

import org.jspecify.annotations.NullMarked;
