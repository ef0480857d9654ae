/** The TOML configuration file. */
@NullMarked
package io.squidpilot.service.config;

import org.jspecify.annotations.NullMarked;
