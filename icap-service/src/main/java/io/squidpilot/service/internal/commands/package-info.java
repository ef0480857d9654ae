/** What operators can see and change in the running service. */
@NullMarked
package io.squidpilot.service.internal.commands;

import org.jspecify.annotations.NullMarked;
