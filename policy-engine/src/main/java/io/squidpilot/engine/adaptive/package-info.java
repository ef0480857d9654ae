/**
 * The default policy, which learns from the traffic how soon each object will be requested again.
 */
@NullMarked
package io.squidpilot.engine.adaptive;

import org.jspecify.annotations.NullMarked;
