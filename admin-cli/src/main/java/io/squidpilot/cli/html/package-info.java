/** Writes a report as one page that needs no script, network or other file. */
@NullMarked
package io.squidpilot.cli.html;

import org.jspecify.annotations.NullMarked;
