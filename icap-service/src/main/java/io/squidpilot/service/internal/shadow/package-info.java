/** Sampled caches that replay the live traffic under other policies and sizes. */
@NullMarked
package io.squidpilot.service.internal.shadow;

import org.jspecify.annotations.NullMarked;
