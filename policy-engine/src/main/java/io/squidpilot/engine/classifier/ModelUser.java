package io.squidpilot.engine.classifier;

import io.squidpilot.engine.cache.Request;
import org.jspecify.annotations.Nullable;

/** A policy that can work with a model from a file. */
public interface ModelUser {
  /**
   * Uses a model from the next request on, in constant time; null goes back to self-training. The
   * model is not saved with the policy's state, so install it again after a restart.
   */
  void install(@Nullable Model model);

  /**
   * Ranks a held object anew by the model in use, from what is remembered of its latest request.
   * Pass the least recently used first.
   */
  void reclassify(Request object);
}
