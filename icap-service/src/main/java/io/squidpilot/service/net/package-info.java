/** The event loop and its listening sockets. */
@NullMarked
package io.squidpilot.service.net;

import org.jspecify.annotations.NullMarked;
