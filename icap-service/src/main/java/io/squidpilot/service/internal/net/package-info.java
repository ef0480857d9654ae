/** Listening sockets, and who may connect to them. */
@NullMarked
package io.squidpilot.service.internal.net;

import org.jspecify.annotations.NullMarked;
