/** The pins and exceptions in force. */
@NullMarked
package io.squidpilot.service.internal.rules;

import org.jspecify.annotations.NullMarked;
