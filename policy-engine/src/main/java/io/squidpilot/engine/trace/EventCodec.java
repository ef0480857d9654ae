package io.squidpilot.engine.trace;

/** Packs events into blocks, at about 16 bytes each. Every block can be read by itself. */
final class EventCodec {
  static final int BLOCK_EVENTS = 4096;

  private static final Access[] ACCESSES = Access.values();
  private static final int ACCESS_BITS = 2;

  final Spool.Block block = new Spool.Block(BLOCK_EVENTS);
  private final long[] numbers = new long[8];
  private long previousMillis;

  void startBlock() {
    previousMillis = 0;
  }

  /** What is usually the same as another field, or absent, becomes a zero and takes no room. */
  void write(Event event) {
    long step = event.timeMillis - previousMillis;
    numbers[0] = ((event.id + 1L) << ACCESS_BITS) | event.access.ordinal();
    numbers[1] = event.bytes;
    numbers[2] = event.size ^ event.bytes;
    numbers[3] = (step << 1) ^ (step >> 63);
    numbers[4] = event.elapsedMillis;
    numbers[5] = event.fetchMillis ^ event.elapsedMillis;
    numbers[6] = Integer.toUnsignedLong(event.client);
    numbers[7] = event.referer + 1L;
    block.put(numbers, event.exceptions);
    previousMillis = event.timeMillis;
  }

  void read(Event event) {
    event.exceptions = block.next(numbers);
    event.access = ACCESSES[(int) numbers[0] & ((1 << ACCESS_BITS) - 1)];
    event.id = (int) (numbers[0] >>> ACCESS_BITS) - 1;
    event.bytes = numbers[1];
    event.size = numbers[2] ^ event.bytes;
    previousMillis += (numbers[3] >>> 1) ^ -(numbers[3] & 1);
    event.timeMillis = previousMillis;
    event.elapsedMillis = (int) numbers[4];
    event.fetchMillis = (int) numbers[5] ^ event.elapsedMillis;
    event.client = (int) numbers[6];
    event.referer = (int) numbers[7] - 1;
  }
}
