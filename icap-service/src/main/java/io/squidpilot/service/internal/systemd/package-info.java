/** What systemd expects of a service: notifications, a watchdog, and log lines for the journal. */
@NullMarked
package io.squidpilot.service.internal.systemd;

import org.jspecify.annotations.NullMarked;
