/** Future-frequency tables and models in the running service. */
@NullMarked
package io.squidpilot.service.internal.learning;

import org.jspecify.annotations.NullMarked;
