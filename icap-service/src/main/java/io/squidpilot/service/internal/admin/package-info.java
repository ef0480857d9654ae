/** The serving end of the admin socket. */
@NullMarked
package io.squidpilot.service.internal.admin;

import org.jspecify.annotations.NullMarked;
