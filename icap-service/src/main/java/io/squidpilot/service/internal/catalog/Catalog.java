package io.squidpilot.service.internal.catalog;

import io.squidpilot.engine.state.ByteColumn;
import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.state.IntColumn;
import io.squidpilot.engine.state.LongColumn;
import io.squidpilot.service.internal.squid.ObjectName;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A row for each known object, under a dense id, found by store key or by its place on disk.
 *
 * <p>A <i>disk</i> is one cache_dir of one worker. Times are epoch seconds, as unsigned ints.
 */
public final class Catalog {
  public static final int DIRS_PER_WORKER = 16;
  public static final int MAX_DISKS = 256;

  /** The file number of an object that we know only from a hit. */
  public static final int UNKNOWN_FILE = -1;

  private static final State[] STATES = State.values();
  private static final Cause[] CAUSES = Cause.values();

  /** What headers and rounding usually add to a body on disk. */
  private static final int USUAL_OVERHEAD_BYTES = 2400;

  /**
   * The names that columns had when there were fewer causes, which an older release could not read.
   */
  public static final Map<String, String> RENAMED_COLUMNS =
      Map.of("cause", "absence_cause", "earlier_cause", "miss_cause");

  private final Columns columns = new Columns();
  private final LongColumn keys = columns.longs("key");
  private final ByteColumn states = columns.bytes("state");
  private final ByteColumn flags = columns.bytes("flags");
  private final ByteColumn causes = columns.bytes("absence_cause");
  private final ByteColumn missCauses = columns.bytes("miss_cause");
  private final ByteColumn disks = columns.bytes("disk");
  private final IntColumn filenos = columns.ints("fileno");
  private final IntColumn kibibytes = columns.ints("kibibytes");

  /** The length plus one, or 0 if it is not known. */
  private final IntColumn bodies = columns.ints("body_bytes");

  private final IntColumn hits = columns.ints("hits");
  private final IntColumn misses = columns.ints("misses");
  private final IntColumn changedAt = columns.ints("changed_at");
  private final IntColumn requestedAt = columns.ints("requested_at");
  private final IntColumn fetchMillis = columns.ints("fetch_millis");
  private final Blobs names = new Blobs();

  private final IdIndex byKey = new IdIndex(keys::get);
  private final IdIndex byFile = new IdIndex(id -> fileKey(disk(id), fileno(id)));
  private final IdList[] byState = new IdList[STATES.length];
  private final IdList[] doomed = new IdList[MAX_DISKS];
  private final long[][] bytesByDiskAndState = new long[MAX_DISKS][STATES.length];
  private final long[] bytesByState = new long[STATES.length];
  private long namelessBytes;
  private int idCount;

  public Catalog() {
    IdList first = new IdList(columns);
    Arrays.setAll(byState, i -> first.sibling());
    Arrays.setAll(doomed, i -> first.sibling());
  }

  public Columns columns() {
    return columns;
  }

  public Blobs names() {
    return names;
  }

  /** Rebuilds the indices of a new catalog whose columns were loaded for ids below a count. */
  void resume(int count) {
    idCount = count;
    long[] byAge = new long[count];
    Arrays.setAll(byAge, id -> (long) requestedAt.get(id) << Integer.SIZE | id);
    Arrays.sort(byAge);
    for (long entry : byAge) {
      int id = (int) entry;
      // After a crash, an older row may still claim a key or a file that another has taken.
      if (state(id) == State.UNUSED || find(key(id)) != IdList.NONE) {
        states.set(id, (byte) State.UNUSED.ordinal());
      } else {
        byKey.add(id);
      }
      if (hasFile(id) && findFile(disk(id), fileno(id)) != IdList.NONE) {
        filenos.set(id, UNKNOWN_FILE);
      }
      if (hasFile(id)) {
        byFile.add(id);
      }
      enlist(id);
    }
  }

  /** All ids are below this. */
  public int idCount() {
    return idCount;
  }

  /** The object with a store key, or {@link IdList#NONE}. */
  public int find(long key) {
    return byKey.find(key);
  }

  /** The object in a file, or {@link IdList#NONE}. */
  public int findFile(int disk, int fileno) {
    return byFile.find(fileKey(disk, fileno));
  }

  /** Adds an absent object with a new key. */
  int add(long key) {
    int id = byState[State.UNUSED.ordinal()].oldest();
    if (id == IdList.NONE) {
      id = idCount++;
      columns.ensureIds(idCount);
    } else {
      delist(id);
      columns.clear(id);
    }
    keys.set(id, key);
    states.set(id, (byte) State.ABSENT.ordinal());
    byKey.add(id);
    enlist(id);
    return id;
  }

  /** Frees the id of an absent object. */
  void delete(int id) {
    byKey.remove(id);
    move(id, State.UNUSED);
    names.set(id, new byte[0]);
  }

  /** Puts an object in a state, at the new end of that state's list. */
  void move(int id, State next) {
    if (hasFile(id) && !next.isOnDisk()) {
      byFile.remove(id);
    }
    delist(id);
    states.set(id, (byte) next.ordinal());
    enlist(id);
  }

  /** Says where an object on disk lies, in a file that no other claims, and what it takes there. */
  void place(int id, int disk, int fileno, long bytes, State state) {
    move(id, State.ABSENT);
    delist(id);
    disks.set(id, (byte) disk);
    filenos.set(id, fileno);
    kibibytes.set(id, toKibibytes(bytes));
    states.set(id, (byte) state.ordinal());
    enlist(id);
    if (hasFile(id)) {
      byFile.add(id);
    }
  }

  /** The object that has been longest in a state other than doomed, or {@link IdList#NONE}. */
  public int oldest(State state) {
    return byState[state.ordinal()].oldest();
  }

  public int oldestDoomed(int disk) {
    return doomed[disk].oldest();
  }

  /** The number of objects in a state other than doomed. */
  public int count(State state) {
    return byState[state.ordinal()].size();
  }

  public int countOnDisk() {
    return idCount - count(State.UNUSED) - count(State.ABSENT);
  }

  public long bytesIn(State state) {
    return bytesByState[state.ordinal()];
  }

  public long bytesIn(State state, int disk) {
    return bytesByDiskAndState[disk][state.ordinal()];
  }

  /** What is unreachable for want of a name. */
  public long namelessBytes() {
    return namelessBytes;
  }

  public long bytesOnDisk() {
    return Arrays.stream(bytesByState).sum();
  }

  public long bytesOnDisk(int disk) {
    long sum = 0;
    for (long bytes : bytesByDiskAndState[disk]) {
      sum += bytes;
    }
    return sum;
  }

  public long key(int id) {
    return keys.get(id);
  }

  public State state(int id) {
    return STATES[states.get(id)];
  }

  /** Whether the id, which may be {@link IdList#NONE}, is of an object on disk. */
  public boolean isOnDisk(int id) {
    return id != IdList.NONE && state(id).isOnDisk();
  }

  public int disk(int id) {
    return Byte.toUnsignedInt(disks.get(id));
  }

  public int worker(int id) {
    return disk(id) / DIRS_PER_WORKER;
  }

  public int fileno(int id) {
    return filenos.get(id);
  }

  /** What the object takes on disk or, if it is absent, its last known size. */
  public long bytes(int id) {
    return 1024L * kibibytes.get(id);
  }

  /** The length of the body, which rules about size mean. An estimate if it is not known. */
  public long bodyBytes(int id) {
    return bodies.get(id) > 0 ? bodies.get(id) - 1 : Math.max(0, bytes(id) - USUAL_OVERHEAD_BYTES);
  }

  /** Sets that length, or -1. From 2 GiB on, the estimate is close enough. */
  public void setBodyBytes(int id, long length) {
    bodies.set(id, length < Integer.MAX_VALUE ? (int) length + 1 : 0);
  }

  /** Whether Squid may hold in memory an object that is not on its disk. */
  public boolean mayBeInMemory(int id) {
    return state(id) == State.ABSENT
        && hasName(id)
        && !is(id, Flag.MARKER)
        && switch (cause(id)) {
          case NONE, MEMORY_ONLY, NOT_STORED, DISK_FULL -> true;
          default -> false;
        };
  }

  public @Nullable ObjectName name(int id) {
    byte[] name = names.get(id);
    return name.length == 0 ? null : ObjectName.fromBytes(name);
  }

  public boolean isNamed(int id, List<String> urls) {
    ObjectName name = name(id);
    return name != null && (urls.contains(name.url()) || urls.contains(name.clientUrl()));
  }

  public boolean hasName(int id) {
    return names.length(id) > 0;
  }

  public boolean is(int id, Flag flag) {
    return (flags.get(id) & (1 << flag.ordinal())) != 0;
  }

  public void set(int id, Flag flag, boolean value) {
    int bit = 1 << flag.ordinal();
    flags.set(id, (byte) (value ? flags.get(id) | bit : flags.get(id) & ~bit));
  }

  /** Why the object last left, or was last kept out. */
  public Cause cause(int id) {
    return CAUSES[causes.get(id)];
  }

  /** When the object last came, left or was kept out. */
  public long changedAt(int id) {
    return Integer.toUnsignedLong(changedAt.get(id));
  }

  /** Why its latest miss was one, or {@link Cause#NONE}. */
  public Cause missCause(int id) {
    return CAUSES[missCauses.get(id)];
  }

  public void setMissCause(int id, Cause cause) {
    missCauses.set(id, (byte) cause.ordinal());
  }

  /** Says why an object is leaving, which has not happened yet. */
  public void setCause(int id, Cause cause) {
    causes.set(id, (byte) cause.ordinal());
  }

  public void setCause(int id, Cause cause, long at) {
    setCause(id, cause);
    changedAt.set(id, (int) at);
  }

  public int hits(int id) {
    return hits.get(id);
  }

  public int misses(int id) {
    return misses.get(id);
  }

  public long requestedAt(int id) {
    return Integer.toUnsignedLong(requestedAt.get(id));
  }

  /** When the object was last requested or stored. */
  public long lastUse(int id) {
    return Math.max(requestedAt(id), changedAt(id));
  }

  /** How long the latest miss took. */
  public int fetchMillis(int id) {
    return fetchMillis.get(id);
  }

  public void countHits(int id, int count, long at) {
    hits.set(id, (int) Math.min(Integer.MAX_VALUE, (long) hits(id) + count));
    requestedAt.set(id, (int) at);
  }

  public void forgetMisses(int id) {
    misses.set(id, 0);
  }

  public void countMiss(int id, long bytes, int elapsedMillis, long at) {
    misses.set(id, (int) Math.min(Integer.MAX_VALUE, misses(id) + 1L));
    fetchMillis.set(id, elapsedMillis);
    requestedAt.set(id, (int) at);
    if (state(id) == State.ABSENT) {
      kibibytes.set(id, toKibibytes(bytes));
      move(id, State.ABSENT);
    }
  }

  private boolean hasFile(int id) {
    return state(id).isOnDisk() && fileno(id) != UNKNOWN_FILE;
  }

  private void enlist(int id) {
    listOf(id).add(id);
    tally(id, bytes(id));
  }

  private void delist(int id) {
    listOf(id).remove(id);
    tally(id, -bytes(id));
  }

  private void tally(int id, long bytes) {
    if (state(id).isOnDisk()) {
      bytesByDiskAndState[disk(id)][states.get(id)] += bytes;
      bytesByState[states.get(id)] += bytes;
      namelessBytes += state(id) == State.UNREACHABLE && !hasName(id) ? bytes : 0;
    }
  }

  private IdList listOf(int id) {
    return state(id) == State.DOOMED ? doomed[disk(id)] : byState[states.get(id)];
  }

  private static int toKibibytes(long bytes) {
    return (int) Math.max(1, Math.min(Integer.MAX_VALUE, (bytes + 1023) / 1024));
  }

  /** One number for a place on disk. */
  private static long fileKey(int disk, int fileno) {
    return (long) disk << Integer.SIZE | Integer.toUnsignedLong(fileno);
  }
}
