/** What the service counts, and what it currently has to complain about. */
@NullMarked
package io.squidpilot.service.health;

import org.jspecify.annotations.NullMarked;
