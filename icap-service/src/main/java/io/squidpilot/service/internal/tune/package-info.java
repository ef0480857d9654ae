/** The service's part of {@code tune}: it remembers traffic, and watches the applied changes. */
@NullMarked
package io.squidpilot.service.internal.tune;

import org.jspecify.annotations.NullMarked;
