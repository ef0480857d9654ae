package io.squidpilot.service.config;

import io.squidpilot.engine.text.BadInputException;
import java.util.function.Function;

/**
 * One key of the configuration file.
 *
 * @param defaultToml the default as it would be written in the file
 * @param live whether a reload applies it; the others need a restart
 * @param parser turns a TOML value into the setting's, or throws {@link BadInputException}
 */
public record Setting<T>(
    String key, String defaultToml, boolean live, String description, Function<Object, T> parser) {}
