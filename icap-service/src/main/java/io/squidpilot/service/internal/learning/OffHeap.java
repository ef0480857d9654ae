package io.squidpilot.service.internal.learning;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.text.BadInputException;
import java.nio.ByteBuffer;
import java.util.IdentityHashMap;

/**
 * The memory of one table. On the heap, a large table would make it grow, and the full collection
 * that follows would stop the event loop for as long as it takes to trace the catalog.
 */
final class OffHeap implements FrequencyTable.Memory {
  private final IdentityHashMap<ByteBuffer, ByteBuf> taken = new IdentityHashMap<>();

  @Override
  public ByteBuffer take(int bytes) {
    try {
      ByteBuf owner = Unpooled.directBuffer(bytes, bytes).writeZero(bytes);
      ByteBuffer view = owner.nioBuffer();
      taken.put(view, owner);
      return view;
    } catch (OutOfMemoryError e) {
      throw new BadInputException(
          "the service has no memory for more rows. Leave out those that expect least, or raise its"
              + " -Xmx.",
          e);
    }
  }

  @Override
  public void giveBack(ByteBuffer buffer) {
    requireNonNull(taken.remove(buffer)).release();
  }

  /** Frees all of it. The table must never be used again. */
  void free() {
    taken.values().forEach(ByteBuf::release);
    taken.clear();
  }
}
