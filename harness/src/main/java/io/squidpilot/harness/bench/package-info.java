/** The benchmarks that scripts/bench runs. */
@NullMarked
package io.squidpilot.harness.bench;

import org.jspecify.annotations.NullMarked;
