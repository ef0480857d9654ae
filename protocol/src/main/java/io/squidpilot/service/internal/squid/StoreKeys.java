package io.squidpilot.service.internal.squid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/**
 * Computes Squid's store keys, MD5(method byte, URL, vary mark), shortened to their first 64 bits.
 * Not thread-safe.
 */
public final class StoreKeys {
  private static final byte GET = 1;
  private static final byte HEAD = 4;
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final MessageDigest md5;

  public StoreKeys() {
    try {
      md5 = MessageDigest.getInstance("MD5");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has MD5", e);
    }
  }

  /** The key of an object in one worker's cache. */
  public long of(int worker, boolean head, String url, String varyMark) {
    md5.update(head ? HEAD : GET);
    md5.update(url.getBytes(ISO_8859_1));
    return inWorker(worker, ByteBuffer.wrap(md5.digest(varyMark.getBytes(ISO_8859_1))).getLong());
  }

  /** The sum of the two halves of a GET's key, for {@link CacheDir#placeOf}. */
  public long sumOf(String url, String varyMark) {
    md5.update(GET);
    md5.update(url.getBytes(ISO_8859_1));
    ByteBuffer key =
        ByteBuffer.wrap(md5.digest(varyMark.getBytes(ISO_8859_1))).order(ByteOrder.LITTLE_ENDIAN);
    return key.getLong() + key.getLong();
  }

  /** Workers are separate caches, so the same key must stand for another object in each. */
  public static long inWorker(int worker, long key) {
    return key + worker * GOLDEN_RATIO;
  }
}
