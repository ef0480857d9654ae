/**
 * Finds the misses that more disk would not cure. {@link io.squidpilot.engine.tune.ResourceTable}
 * remembers the traffic, and {@link io.squidpilot.engine.tune.Analysis} turns it into findings.
 */
@NullMarked
package io.squidpilot.engine.tune;

import org.jspecify.annotations.NullMarked;
