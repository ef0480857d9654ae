/** Where the service's sockets are, and how calls are framed. Not a supported interface. */
@NullMarked
package io.squidpilot.service.internal.socket;

import org.jspecify.annotations.NullMarked;
