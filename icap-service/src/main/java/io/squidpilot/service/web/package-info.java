/** The read-only dashboard, the metrics and the health check. */
@NullMarked
package io.squidpilot.service.web;

import org.jspecify.annotations.NullMarked;
