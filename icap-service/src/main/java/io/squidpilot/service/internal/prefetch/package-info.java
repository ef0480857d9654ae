/** Fetches through Squid what clients are about to ask for. */
@NullMarked
package io.squidpilot.service.internal.prefetch;

import org.jspecify.annotations.NullMarked;
