/** The one way to Squid: its proxy port, its cache manager and its cache directories. */
@NullMarked
package io.squidpilot.service.internal.gateway;

import org.jspecify.annotations.NullMarked;
