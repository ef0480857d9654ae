/** The read-only dashboard, the metrics and the health check. */
@NullMarked
package io.squidpilot.service.internal.web;

import org.jspecify.annotations.NullMarked;
