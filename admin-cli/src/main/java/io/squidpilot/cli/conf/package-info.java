/** Reads squid.conf as Squid does. */
@NullMarked
package io.squidpilot.cli.conf;

import org.jspecify.annotations.NullMarked;
