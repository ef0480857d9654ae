/** What Squid tells us of requests, and who listens. */
@NullMarked
package io.squidpilot.service.internal.events;

import org.jspecify.annotations.NullMarked;
