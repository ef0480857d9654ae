/** The admin socket: the messages that the CLI and the service exchange, and both ends of it. */
@NullMarked
package io.squidpilot.service.admin;

import org.jspecify.annotations.NullMarked;
