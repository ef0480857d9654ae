/** Sends the same traffic to Squid alone and to Squid attached, and compares what happens. */
@NullMarked
package io.squidpilot.harness.differential;

import org.jspecify.annotations.NullMarked;
