/** The replacement policies, one to a file, and their registry. */
@NullMarked
package io.squidpilot.engine.policy;

import org.jspecify.annotations.NullMarked;
