/** Commands that fit squidpilot into Squid's configuration. */
@NullMarked
package io.squidpilot.cli.setup;

import org.jspecify.annotations.NullMarked;
