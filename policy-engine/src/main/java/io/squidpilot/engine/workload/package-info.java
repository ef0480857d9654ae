/** Describes a log's traffic: what was asked for, how often, and what Squid made of it. */
@NullMarked
package io.squidpilot.engine.workload;

import org.jspecify.annotations.NullMarked;
