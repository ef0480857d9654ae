/** Reading what people type and save, and writing figures and strangers' text for people. */
@NullMarked
package io.squidpilot.engine.text;

import org.jspecify.annotations.NullMarked;
