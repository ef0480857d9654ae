/** Squid's formats and protocols: its logs, store keys, cache manager, PURGE and swap files. */
@NullMarked
package io.squidpilot.service.squid;

import org.jspecify.annotations.NullMarked;
