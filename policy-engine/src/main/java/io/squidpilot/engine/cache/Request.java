package io.squidpilot.engine.cache;

import io.squidpilot.engine.url.ContentKind;

/**
 * One request, as a policy may know it. A driver fills in the same instance again and again, so a
 * policy must not keep it.
 */
public final class Request {
  /** The object's dense id. */
  public int id;

  /** The bytes that the object takes in the cache; at least 1. */
  public long size;

  /** How much of {@link #size} only fills up the last block, or 0 if unknown. */
  public int padding;

  /** The bytes sent to the client, or 0 if unknown. A range or a 304 sends less than the size. */
  public long sent;

  /** When the request was made, in epoch milliseconds. */
  public long timeMillis;

  /** How long the request took, or 0 if unknown. On a miss this is the time to fetch. */
  public int elapsedMillis;

  /** {@link Urls#hash} of the URL. */
  public long urlHash;

  /** A hash of the URL's host. */
  public int site;

  /** A hash of the client's name. */
  public int client;

  public ContentKind kind = ContentKind.OTHER;

  /** False if no policy could keep the reply, as when it is private, excepted or too large. */
  public boolean storable = true;

  public Revalidation revalidation = Revalidation.NONE;

  /** Whether the reply has an ETag or a Last-Modified. */
  public boolean hasValidator;

  /** The clock at the object's previous request, or 0 if none is known. Set by {@link Cache}. */
  public long previous;

  /** The clock at the object's next request, or {@link Long#MAX_VALUE}. For yardsticks only. */
  public long next = Long.MAX_VALUE;

  /** How many more requests the object will get. For yardsticks only. */
  public int remaining;
}
