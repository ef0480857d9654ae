/** Commands that read Squid's configuration and fit squidpilot into it. */
@NullMarked
package io.squidpilot.cli.setup;

import org.jspecify.annotations.NullMarked;
