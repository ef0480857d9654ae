/** Repairs the catalog where it differs from Squid's disk. */
@NullMarked
package io.squidpilot.service.internal.reconcile;

import org.jspecify.annotations.NullMarked;
