/** Squid's formats and requests, shared by the service and the CLI. Not a supported interface. */
@NullMarked
package io.squidpilot.service.internal.squid;

import org.jspecify.annotations.NullMarked;
