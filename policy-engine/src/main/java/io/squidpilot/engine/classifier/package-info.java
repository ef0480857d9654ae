/**
 * The naive Bayes classifier of NB-AWRP-DA, which predicts whether a URL will soon be requested
 * again.
 */
@NullMarked
package io.squidpilot.engine.classifier;

import org.jspecify.annotations.NullMarked;
