/** Turns the lines of Squid's logs into changes of the catalog. */
@NullMarked
package io.squidpilot.service.internal.ingest;

import org.jspecify.annotations.NullMarked;
