/** The state directory, and the MapDB files in it. */
@NullMarked
package io.squidpilot.service.internal.store;

import org.jspecify.annotations.NullMarked;
