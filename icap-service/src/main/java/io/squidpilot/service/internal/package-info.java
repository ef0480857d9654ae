/** Wires the service and runs it. Nothing here or below is a supported interface. */
@NullMarked
package io.squidpilot.service.internal;

import org.jspecify.annotations.NullMarked;
