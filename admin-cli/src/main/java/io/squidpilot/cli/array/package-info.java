/** Runs a command on every member of an array of Squids, over ssh or kubectl exec. */
@NullMarked
package io.squidpilot.cli.array;

import org.jspecify.annotations.NullMarked;
