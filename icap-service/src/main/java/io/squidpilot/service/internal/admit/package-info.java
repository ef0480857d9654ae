/** Decides which replies Squid may store. */
@NullMarked
package io.squidpilot.service.internal.admit;

import org.jspecify.annotations.NullMarked;
