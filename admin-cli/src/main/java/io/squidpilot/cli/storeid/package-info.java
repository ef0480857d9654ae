/** The StoreID helper that Squid runs for {@code tune}'s shared entries. It needs no service. */
@NullMarked
package io.squidpilot.cli.storeid;

import org.jspecify.annotations.NullMarked;
