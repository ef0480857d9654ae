/** Squid's reports on its cache directories, their targets, and the room reserved in them. */
@NullMarked
package io.squidpilot.service.internal.disk;

import org.jspecify.annotations.NullMarked;
