/** The program behind scripts/demo. */
@NullMarked
package io.squidpilot.harness.demo;

import org.jspecify.annotations.NullMarked;
