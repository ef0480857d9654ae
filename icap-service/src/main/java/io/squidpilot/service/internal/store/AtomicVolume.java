package io.squidpilot.service.internal.store;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.squidpilot.engine.text.BadInputException;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.ObjLongConsumer;
import org.mapdb.CC;
import org.mapdb.DB;
import org.mapdb.DBException;
import org.mapdb.DataIO;
import org.mapdb.DataInput2;
import org.mapdb.StoreWAL;
import org.mapdb.volume.ByteArrayVol;
import org.mapdb.volume.FileChannelVol;
import org.mapdb.volume.Volume;
import org.mapdb.volume.VolumeFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A MapDB file in which a commit is all or nothing.
 *
 * <p>MapDB 3.1.0 writes a log ahead but never replays it, so a crash within a commit leaves a
 * damaged file. Here that log stays in memory. A commit's writes are held back until its sync, and
 * then go to a {@link RedoLog} before they go to the file. MapDB reads nothing in between.
 */
final class AtomicVolume extends Volume {
  static final String LOG_SUFFIX = ".wal.redo";
  private static final Logger LOG = LoggerFactory.getLogger(AtomicVolume.class);
  private static final ByteBuffer NO_WRITES = ByteBuffer.allocate(0);

  private final Volume file;
  private final RedoLog log;

  /** For each write: long offset, int length, bytes. */
  private final ByteBuf pending = Unpooled.buffer();

  /** The writes that the log has and the file may lack, in the same form. Reads see them. */
  private ByteBuffer unapplied = NO_WRITES;

  private AtomicVolume(Volume file, Path path, boolean existed) {
    this.file = file;
    try {
      log = new RedoLog(Path.of(path + LOG_SUFFIX));
      unapplied = existed ? log.read() : NO_WRITES;
    } catch (IOException e) {
      file.close();
      throw BadInputException.cannot("open the log of", path, e);
    }
    try {
      apply();
    } catch (DBException.VolumeIOError e) {
      LOG.debug("The disk is still full. The next commit tries again.", e);
    }
  }

  /** Opens or creates a database with transactions, and completes its latest commit. */
  static DB openDatabase(Path path) {
    boolean existed = Files.exists(path);
    StoreWAL store =
        StoreWAL.make(
            path.toString(),
            new Factory(path, existed),
            /* fileLockWait= */ 0,
            /* isThreadSafe= */ true,
            CC.STORE_DIRECT_CONC_SHIFT,
            /* allocateIncrement= */ CC.PAGE_SIZE,
            /* allocateStartSize= */ 0,
            /* fileDeleteAfterClose= */ false,
            /* fileDeleteAfterOpen= */ false,
            /* checksum= */ false,
            /* checksumHeader= */ true,
            /* checksumHeaderBypass= */ false);
    return new DB(
        store, existed, /* isThreadSafe= */ true, DB.class.getClassLoader(), /* shutdownHook= */ 0);
  }

  @Override
  public void sync() {
    apply();
    try {
      log.write(pending.nioBuffer());
    } catch (IOException e) {
      throw new DBException.VolumeIOError(e);
    }
    unapplied = pending.nioBuffer();
    apply();
    pending.clear();
  }

  private void apply() {
    if (unapplied.hasRemaining()) {
      forEachUnapplied(
          (bytes, offset) -> {
            ensureAvailable(offset + bytes.remaining());
            file.putData(offset, bytes.array(), bytes.arrayOffset(), bytes.remaining());
          });
      file.sync();
      unapplied = NO_WRITES;
    }
  }

  private void forEachUnapplied(ObjLongConsumer<ByteBuffer> visitor) {
    ByteBuffer writes = unapplied.duplicate();
    while (writes.hasRemaining()) {
      long offset = writes.getLong();
      int length = writes.getInt();
      visitor.accept(writes.slice(writes.position(), length), offset);
      writes.position(writes.position() + length);
    }
  }

  private byte[] read(long offset, int length) {
    byte[] result = new byte[length];
    file.getData(offset, result, 0, length);
    forEachUnapplied(
        (bytes, at) -> {
          long from = Math.max(offset, at);
          long to = Math.min(offset + length, at + bytes.remaining());
          if (from < to) {
            bytes.get((int) (from - at), result, (int) (from - offset), (int) (to - from));
          }
        });
    return result;
  }

  private ByteBuf startWrite(long offset, int length) {
    return pending.writeLong(offset).writeInt(length);
  }

  @Override
  public void putData(long offset, byte[] bytes, int from, int length) {
    startWrite(offset, length).writeBytes(bytes, from, length);
  }

  @Override
  public void putData(long offset, ByteBuffer bytes) {
    startWrite(offset, bytes.remaining()).writeBytes(bytes);
  }

  @Override
  public void putLong(long offset, long value) {
    startWrite(offset, Long.BYTES).writeLong(value);
  }

  @Override
  public void putInt(long offset, int value) {
    startWrite(offset, Integer.BYTES).writeInt(value);
  }

  @Override
  public void putByte(long offset, byte value) {
    startWrite(offset, Byte.BYTES).writeByte(value);
  }

  @Override
  public void clear(long start, long end) {
    startWrite(start, Math.toIntExact(end - start)).writeZero((int) (end - start));
  }

  @Override
  public void truncate(long size) {
    throw new UnsupportedOperationException("a transactional store never shrinks");
  }

  @Override
  public void close() {
    closed.set(true);
    file.close();
    try {
      log.close(/* keep= */ unapplied.hasRemaining());
    } catch (IOException e) {
      throw new DBException.VolumeIOError(e);
    }
  }

  /** Takes the space at once, so that a full disk fails a commit before it has touched anything. */
  @Override
  public void ensureAvailable(long offset) {
    long length = file.length();
    if (offset > length) {
      file.clear(length, DataIO.roundUp(offset, CC.PAGE_SIZE));
    }
    file.ensureAvailable(offset);
  }

  @Override
  public long getLong(long offset) {
    return DataIO.getLong(read(offset, Long.BYTES), 0);
  }

  @Override
  public int getInt(long offset) {
    return DataIO.getInt(read(offset, Integer.BYTES), 0);
  }

  @Override
  public byte getByte(long offset) {
    return read(offset, 1)[0];
  }

  @Override
  public DataInput2 getDataInput(long offset, int length) {
    return new DataInput2.ByteArray(read(offset, length));
  }

  @Override
  public void getData(long offset, byte[] bytes, int from, int length) {
    System.arraycopy(read(offset, length), 0, bytes, from, length);
  }

  @Override
  public int sliceSize() {
    return file.sliceSize();
  }

  @Override
  public boolean isSliced() {
    return file.isSliced();
  }

  @Override
  public long length() {
    return file.length();
  }

  @Override
  public boolean isReadOnly() {
    return false;
  }

  @Override
  public File getFile() {
    return file.getFile();
  }

  @Override
  public boolean getFileLocked() {
    return file.getFileLocked();
  }

  private static final class Factory extends VolumeFactory {
    private final Path path;
    private final boolean existed;

    Factory(Path path, boolean existed) {
      this.path = path;
      this.existed = existed;
    }

    @Override
    public Volume makeVolume(
        String name, boolean readOnly, long lockWait, int sliceShift, long size, boolean fixed) {
      if (!name.equals(path.toString())) {
        return new ByteArrayVol();
      }
      // No mmap: on a full disk it would crash the JVM rather than throw.
      Volume file =
          FileChannelVol.FACTORY.makeVolume(name, readOnly, lockWait, sliceShift, size, fixed);
      return new AtomicVolume(file, path, existed);
    }

    @Override
    public boolean exists(String name) {
      return existed;
    }

    @Override
    public boolean handlesReadonly() {
      return true;
    }
  }
}
