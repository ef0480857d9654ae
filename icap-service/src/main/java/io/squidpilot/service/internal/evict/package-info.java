/** Purges the policy's victims, and whatever must not be stored. */
@NullMarked
package io.squidpilot.service.internal.evict;

import org.jspecify.annotations.NullMarked;
