/** The messages of the admin socket, and its client. */
@NullMarked
package io.squidpilot.service.admin;

import org.jspecify.annotations.NullMarked;
