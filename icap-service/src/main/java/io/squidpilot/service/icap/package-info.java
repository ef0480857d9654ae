/** The ICAP server (RFC 3507), which tells Squid what not to store and never alters a message. */
@NullMarked
package io.squidpilot.service.icap;

import org.jspecify.annotations.NullMarked;
