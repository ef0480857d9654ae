/** Applies the configuration, and what operators enter through the CLI. */
@NullMarked
package io.squidpilot.service.internal.settings;

import org.jspecify.annotations.NullMarked;
