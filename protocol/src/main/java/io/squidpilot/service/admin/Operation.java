package io.squidpilot.service.admin;

/**
 * Something that the CLI can ask of the service.
 *
 * <p>On the wire a call is one line: the name, a space, and the question as JSON. Each line of the
 * answer starts with a tag: {@code =} and a row as JSON, {@code !} and a refusal, or {@code .} at
 * the end.
 */
public record Operation<Q, R>(String name, Class<Q> question, Class<R> row) {

  /** The question of an operation that needs none. */
  public record Nothing() {}
}
