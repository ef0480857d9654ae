package io.squidpilot.engine.trace;

/** Packs events into blocks, at about 16 bytes each. Every block can be read by itself. */
final class EventCodec {
  static final int BLOCK_EVENTS = 4096;

  private static final int NUMBERS_PER_EVENT = 9;
  private static final Access[] ACCESSES = Access.values();
  private static final int ACCESS_BITS = 2;
  private static final int ACCESS_MASK = (1 << ACCESS_BITS) - 1;
  private static final int HAS_REFERER = 1 << ACCESS_BITS;
  private static final int HAS_SIZE = HAS_REFERER << 1;
  private static final int EXCEPTIONS_SHIFT = ACCESS_BITS + 2;

  final Spool.Block block = new Spool.Block(BLOCK_EVENTS * NUMBERS_PER_EVENT);
  private long previousMillis;

  void startBlock() {
    previousMillis = 0;
  }

  @SuppressWarnings("EnumOrdinal") // A spool never outlives the process.
  void write(Event event) {
    int referer = event.referer == Event.NONE ? 0 : HAS_REFERER;
    int sized = event.size == event.bytes ? 0 : HAS_SIZE;
    block.put(event.access.ordinal() | referer | sized | event.exceptions << EXCEPTIONS_SHIFT);
    block.put(event.id + 1);
    block.put(event.bytes);
    block.putSigned(event.timeMillis - previousMillis);
    block.put(event.elapsedMillis);
    block.put(event.fetchMillis - event.elapsedMillis);
    block.put(Integer.toUnsignedLong(event.client));
    if (sized != 0) {
      block.put(event.size);
    }
    if (referer != 0) {
      block.put(event.referer);
    }
    previousMillis = event.timeMillis;
  }

  void read(Event event) {
    int flags = (int) block.next();
    event.access = ACCESSES[flags & ACCESS_MASK];
    event.exceptions = flags >>> EXCEPTIONS_SHIFT;
    event.id = (int) block.next() - 1;
    event.bytes = block.next();
    previousMillis += block.nextSigned();
    event.timeMillis = previousMillis;
    event.elapsedMillis = (int) block.next();
    event.fetchMillis = event.elapsedMillis + (int) block.next();
    event.client = (int) block.next();
    event.size = (flags & HAS_SIZE) == 0 ? event.bytes : block.next();
    event.referer = (flags & HAS_REFERER) == 0 ? Event.NONE : (int) block.next();
  }
}
