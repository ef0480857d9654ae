/** The contract between a policy and its two drivers, the simulator and the service. */
@NullMarked
package io.squidpilot.engine.cache;

import org.jspecify.annotations.NullMarked;
