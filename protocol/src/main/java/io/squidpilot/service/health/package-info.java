/** The names of what the service counts, and of the problems that it reports. */
@NullMarked
package io.squidpilot.service.health;

import org.jspecify.annotations.NullMarked;
