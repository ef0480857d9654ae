/** Future-frequency tables: how many requests to expect for a URL, as files and in memory. */
@NullMarked
package io.squidpilot.engine.table;

import org.jspecify.annotations.NullMarked;
