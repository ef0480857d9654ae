/** Runs conf-examples/carp on hosts that are network namespaces, with and without squidpilot. */
@NullMarked
package io.squidpilot.harness.array;

import org.jspecify.annotations.NullMarked;
