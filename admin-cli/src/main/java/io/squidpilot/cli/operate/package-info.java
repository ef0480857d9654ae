/** Commands that show and control the running service. */
@NullMarked
package io.squidpilot.cli.operate;

import org.jspecify.annotations.NullMarked;
