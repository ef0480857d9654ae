/** Writing to a terminal or a pipe. */
@NullMarked
package io.squidpilot.cli.terminal;

import org.jspecify.annotations.NullMarked;
