/**
 * The ICAP server (RFC 3507), which tells Squid what not to store.
 *
 * <p>It departs from the RFC in two ways. It sends no error status but 501, as Squid would fail the
 * client's request on one. And for Squid 4 it puts the veto among the reply's own headers, with
 * Squid's 206 extension and without a Via, so that the client sees no trace of it.
 */
@NullMarked
package io.squidpilot.service.internal.icap;

import org.jspecify.annotations.NullMarked;
