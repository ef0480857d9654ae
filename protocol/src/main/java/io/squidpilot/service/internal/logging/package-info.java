/** Log lines for a terminal or the journal, at a level that can change while running. */
@NullMarked
package io.squidpilot.service.internal.logging;

import org.jspecify.annotations.NullMarked;
