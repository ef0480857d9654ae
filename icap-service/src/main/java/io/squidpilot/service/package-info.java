/** The squidpilotd daemon. */
@NullMarked
package io.squidpilot.service;

import org.jspecify.annotations.NullMarked;
