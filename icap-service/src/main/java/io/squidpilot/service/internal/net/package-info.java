/** The event loop and its listening sockets. */
@NullMarked
package io.squidpilot.service.internal.net;

import org.jspecify.annotations.NullMarked;
