package io.squidpilot.service.admin;

import java.util.List;

/**
 * Which stored objects a command is about.
 *
 * @param urls with one byte in each char. Without any, every URL is chosen.
 * @param filters all must match
 */
public record Choice(List<String> urls, List<RuleText> filters) {}
