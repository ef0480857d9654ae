/** What Squid holds, and what it recently held or was asked for. */
@NullMarked
package io.squidpilot.service.internal.catalog;

import org.jspecify.annotations.NullMarked;
