/** Commands about policies and what they learn from. */
@NullMarked
package io.squidpilot.cli.policy;

import org.jspecify.annotations.NullMarked;
