/** Commands that answer questions from an operator's logs, without the service. */
@NullMarked
package io.squidpilot.cli.study;

import org.jspecify.annotations.NullMarked;
