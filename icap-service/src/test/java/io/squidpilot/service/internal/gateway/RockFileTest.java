package io.squidpilot.service.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.squidpilot.service.internal.squid.CacheDir;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class RockFileTest {
  private static final int SLOT = 128;
  private static final int SLOTS = 16;

  private final ByteBuffer file =
      ByteBuffer.allocate(CacheDir.ROCK_HEADER_BYTES + SLOTS * SLOT).order(ByteOrder.LITTLE_ENDIAN);

  @TempDir Path directory;

  @Test
  void onlyWholeChainsAreListedAndTheLaterOfTwoForOnePlace() throws IOException {
    chain(1, 100, 0, 5, 3);
    chain(2, 100, 1, 2);
    chain(3, 100, 2); // Overwrites the end of the chain before.
    chain(4 + SLOTS, 200, 4);
    chain(4, 100, 6);
    chain(5, 100, 7, 8, 9);
    slot(9, 5, 100, 7, 8); // A circle.

    assertThat(list())
        .extracting(SwapState.Entry::fileno, SwapState.Entry::fileBytes, SwapState.Entry::firstSlot)
        .containsExactlyInAnyOrder(tuple(1, 150L, 0), tuple(3, 50L, 2), tuple(4, 50L, 4));
  }

  @Test
  void anyLinksEndWithoutAFaultAndListOnlyWhatFits() throws IOException {
    Random random = new Random(1);
    int listed = 0;
    for (int round = 0; round < 300; round++) {
      for (int number = 0; number < SLOTS; number++) {
        slot(
            number,
            1 + random.nextInt(2),
            100,
            number - random.nextInt(2),
            random.nextInt(-2, SLOTS + 2));
      }
      Collection<SwapState.Entry> entries = list();
      assertThat(entries).allMatch(entry -> entry.fileBytes() <= 50 * SLOTS);
      listed += entries.size();
    }
    assertThat(listed).isGreaterThan(100);
  }

  @ParameterizedTest
  @CsvSource({"4096, 1020, 4096", "2048, 127, 16384", "4096, 127, 32768", "1048576, 214745, 5000"})
  void theSizeOfASlotFollowsFromTheReport(long kibibytes, int slots, int slotBytes) {
    String page =
        """
        by kid3 {
        Shared Memory Cache
        Maximum slots: 8192
        Store Directory #0 (rock): /r
        FS Block Size 1024 Bytes
        Maximum Size: %d KB
        Maximum entries: %d
        Maximum slots: %2$d
        Used slots: 2 0.1%%
        """
            .formatted(kibibytes, slots);

    CacheDir dir = CacheDir.parseAll(page).get(0);

    assertThat(dir.used()).isEqualTo(2L * slotBytes);
    assertThat(dir.roundToBlocks(slotBytes - 39)).isEqualTo(2L * slotBytes);
    assertThat(dir.isSteerableBy("5.7")).isFalse();
    assertThat(dir.isSteerableBy("6.13") && dir.isSteerableBy("10.1")).isTrue();
  }

  private void chain(long key, int time, int... slots) {
    for (int i = 0; i < slots.length; i++) {
      slot(slots[i], key, time, slots[0], i + 1 < slots.length ? slots[i + 1] : -1);
    }
  }

  private void slot(int number, long key, int time, int first, int next) {
    file.position(CacheDir.ROCK_HEADER_BYTES + number * SLOT);
    file.putLong(key).putLong(0).putLong(0).putInt(50).putInt(time).putInt(first).putInt(next);
  }

  private Collection<SwapState.Entry> list() throws IOException {
    Files.write(directory.resolve("rock"), file.array());
    try (RockFile rock =
        new RockFile(
            new CacheDir(0, 0, "rock", directory.toString(), SLOTS * SLOT, 0, SLOT, 0, 0, SLOTS))) {
      return rock.list().values();
    }
  }
}
