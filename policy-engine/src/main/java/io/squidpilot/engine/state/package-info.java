/** Per-object state in primitive arrays, and the lists and heaps that order dense object ids. */
@NullMarked
package io.squidpilot.engine.state;

import org.jspecify.annotations.NullMarked;
