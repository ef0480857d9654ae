/** The squidpilot command. */
@NullMarked
package io.squidpilot.cli;

import org.jspecify.annotations.NullMarked;
