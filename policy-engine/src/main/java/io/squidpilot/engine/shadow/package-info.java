/**
 * Small caches that follow a sample of the traffic, to estimate what other policies and disks would
 * do.
 */
@NullMarked
package io.squidpilot.engine.shadow;

import org.jspecify.annotations.NullMarked;
