/** A long run of traffic through a real Squid, with faults. */
@NullMarked
package io.squidpilot.harness.soak;

import org.jspecify.annotations.NullMarked;
