package io.squidpilot.service.internal.prefetch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.engine.prefetch.Blend;
import io.squidpilot.engine.prefetch.LinkModel;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.internal.catalog.Blobs;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.StoreKeys;
import io.squidpilot.service.internal.store.Journal;
import io.squidpilot.service.internal.store.Journals;
import io.squidpilot.service.internal.store.Rows;
import io.squidpilot.service.internal.store.StateDirectory;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The link counters and their file. A URL is named by its store key, and a client by a keyed hash
 * whose key has a file of its own.
 */
public final class Links {
  private static final Logger LOG = LoggerFactory.getLogger(Links.class);
  private static final String FILE = "links.db";
  private static final String KEY_FILE = "links.key";
  private static final String HASH = "HmacSHA256";
  private static final int KEY_BYTES = 32;

  private final StoreKeys keys = new StoreKeys();
  private final LinkModel model;

  private final Mac clientHash;

  private Links(LinkModel model, Mac clientHash) {
    this.model = model;

    this.clientHash = clientHash;
  }

  /** Loads what was saved, or starts anew after damage. Slow. */
  public static Links load(StateDirectory directory, Journals journals, Blend blend) {
    Mac clientHash = keyedHash(directory);
    while (true) {
      LinkModel model = new LinkModel(blend);
      Rows rows = new Rows(Map.of("links", model.columns()), new Blobs(), () -> LinkModel.ROWS);
      Journal journal = journals.open(FILE, rows);
      Optional<String> damage = journal.load(count -> {});
      if (damage.isEmpty()) {
        journals.keep(journal);
        return new Links(model, clientHash);
      }
      LOG.warn(damage.get());
    }
  }

  /** Learns from a request, and returns what is at least so likely to come next. */
  List<LinkModel.Prediction> observe(AccessLogLine line, boolean candidate, double atLeast) {
    long client = ByteBuffer.wrap(clientHash.doFinal(line.client().getBytes(ISO_8859_1))).getLong();
    String referer = line.referer();
    return model.observe(
        client,
        nameOf(line.url()),
        referer.isEmpty() ? 0 : nameOf(referer),
        candidate,
        line.timeMillis(),
        atLeast);
  }

  List<LinkModel.Prediction> from(String url) {
    return model.predict(nameOf(url));
  }

  private long nameOf(String url) {
    return keys.of(0, false, url, "");
  }

  private static Mac keyedHash(StateDirectory directory) {
    Path file = directory.resolve(KEY_FILE);
    try {
      if (Files.notExists(file) || Files.size(file) != KEY_BYTES) {
        byte[] key = new byte[KEY_BYTES];
        new SecureRandom().nextBytes(key);
        directory.replace(KEY_FILE, key);
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
      }
      Mac mac = Mac.getInstance(HASH);
      mac.init(new SecretKeySpec(Files.readAllBytes(file), HASH));
      return mac;
    } catch (IOException e) {
      throw BadInputException.cannot("use", file, e);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java platform has " + HASH, e);
    }
  }
}
