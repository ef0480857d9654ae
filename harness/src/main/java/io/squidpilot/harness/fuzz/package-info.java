/** Feeds the readers of users' files from a coverage-guided fuzzer. */
@NullMarked
package io.squidpilot.harness.fuzz;

import org.jspecify.annotations.NullMarked;
