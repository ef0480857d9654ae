/**
 * Writes the files of a release that are derived from the code. It runs in the build and is not
 * shipped.
 */
@NullMarked
package io.squidpilot.packaging;

import org.jspecify.annotations.NullMarked;
