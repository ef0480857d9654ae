package io.squidpilot.engine.trace;

/** One request of a trace. A cursor fills the same instance again and again. */
public final class Event {
  /** Stands for no object. */
  public static final int NONE = -1;

  /** As a size in the spool: the largest that the object turns out to have. */
  static final long LARGEST = 0;

  public Access access = Access.UNCACHEABLE;

  /** The object's dense id, or {@link #NONE} if it is uncacheable. */
  public int id;

  /** The bytes sent to the client. */
  public long bytes;

  /** The object's size, which differs from {@link #bytes} if only a part or no body was sent. */
  public long size;

  public long timeMillis;

  /** How long the request took in the log, or 0 if unknown. */
  public int elapsedMillis;

  /** How long the origin takes to send the object, or 0 if unknown. */
  public int fetchMillis;

  public int client;

  /** The id of the page that the Referer names, or {@link #NONE}. */
  public int referer;

  /** How many cacheable events later a copy would next be useful, or 0 if never. */
  public int distance;

  /** How many more requests the object will get. */
  public int remaining;

  /** Bit n says whether the trace's nth exception table keeps the object out. */
  int exceptions;
}
