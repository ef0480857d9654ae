/** The state directory: the catalog in MapDB, and what operators have entered beside it. */
@NullMarked
package io.squidpilot.service.internal.store;

import org.jspecify.annotations.NullMarked;
