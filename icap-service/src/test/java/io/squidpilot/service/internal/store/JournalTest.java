package io.squidpilot.service.internal.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.state.LongColumn;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.catalog.Blobs;
import io.squidpilot.service.internal.runtime.Health;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class JournalTest {
  private static final int IDS = 3000;

  @TempDir Path directory;
  private final Health health = new Health(InstantSource.system());
  private final BlockingQueue<Runnable> loop = new LinkedBlockingQueue<>();

  private boolean diskFull;

  /** A file channel fails in a thread that is interrupted, as it does on a full disk. */
  private void write(Runnable task) {
    if (diskFull) {
      Thread.currentThread().interrupt();
    }
    task.run();
    Thread.interrupted();
  }

  /** Some rows and the journal that saves them. */
  private final class Table {
    final Columns columns = new Columns();
    final LongColumn values = columns.longs("value");
    final double[] total = columns.totals("total", 1);
    final Blobs blobs = new Blobs();
    final Journal journal;
    final Optional<String> damage;

    Table(Path file) {
      journal =
          new Journal(
              file,
              new Rows(Map.of("test", columns), blobs, () -> IDS),
              JournalTest.this::write,
              health);
      damage = journal.load(count -> columns.ensureIds(IDS));
    }

    void churn(Random random) throws InterruptedException {
      for (int i = 0; i < 300; i++) {
        int id = random.nextInt(IDS);
        values.set(id, random.nextLong());
        blobs.set(id, "x".repeat(random.nextInt(200)).getBytes(UTF_8));
        total[0]++;
      }
      journal.flush(loop::add);
      loop.take().run();
    }

    List<String> contents() {
      return IntStream.range(0, IDS)
          .mapToObj(id -> total[0] + " " + values.get(id) + " " + blobs.get(id).length)
          .toList();
    }
  }

  @Test
  void filesCopiedAtAnyMomentHaveAllThatWasFlushedAndStopGrowing() throws Exception {
    Path file = directory.resolve("a.db");
    Table table = new Table(file);
    Random random = new Random(1);
    long sizeAfterWarmUp = 0;
    for (int round = 1; round <= 200; round++) {
      table.churn(random);
      sizeAfterWarmUp = round == 50 ? Files.size(file) : sizeAfterWarmUp;
      if (round % 37 == 1) {
        assertHolds(Files.copy(file, directory.resolve(round + ".db")), table.contents());
      }
    }
    assertThat(Files.size(file)).isEqualTo(sizeAfterWarmUp);
    table.journal.close();
  }

  @Test
  void aCommitThatACrashCutShortIsCompleted() throws Exception {
    Path file = directory.resolve("a.db");
    Table table = new Table(file);
    Random random = new Random(1);
    table.churn(random);
    for (int round = 0; round < 20; round++) {
      byte[] before = Files.readAllBytes(file);
      table.churn(random);
      byte[] torn = Files.readAllBytes(file);
      for (int sector = 0; sector < before.length; sector += 512) {
        if (random.nextBoolean()) {
          System.arraycopy(before, sector, torn, sector, Math.min(512, before.length - sector));
        }
      }
      Path crashed = Files.write(directory.resolve(round + ".db"), torn);
      Files.copy(logOf(file), logOf(crashed));
      assertHolds(crashed, table.contents());
    }
    table.journal.close();
  }

  @Test
  void aCommitWhoseLogWasCutShortIsLeftOut() throws Exception {
    Path file = directory.resolve("a.db");
    Table table = new Table(file);
    table.churn(new Random(1));
    List<String> committed = table.contents();
    Path crashed = Files.copy(file, directory.resolve("b.db"));
    table.churn(new Random(2));
    byte[] log = Files.readAllBytes(logOf(file));
    Arrays.fill(log, 512, 1024, (byte) 1);
    Files.write(logOf(crashed), log);

    assertHolds(crashed, committed);
    table.journal.close();
  }

  @Test
  void restartsWithinALapDoNotGrowTheFile() throws Exception {
    Path file = directory.resolve("a.db");
    Random random = new Random(1);
    long sizeAfterWarmUp = 0;
    List<String> contents = List.of();
    for (int round = 1; round <= 70; round++) {
      Table table = new Table(file);
      table.churn(random);
      table.journal.close();
      contents = table.contents();
      sizeAfterWarmUp = round == 25 ? Files.size(file) : sizeAfterWarmUp;
    }
    // The rounds since then wrote 3 MiB, and the file grows in steps of one.
    assertThat(Files.size(file)).isLessThanOrEqualTo(sizeAfterWarmUp + (1 << 20));
    assertHolds(file, contents);
  }

  @Test
  void aFileThatKilledThreeStartsIsSetAside() throws Exception {
    Path file = directory.resolve("a.db");
    Table table = new Table(file);
    table.churn(new Random(1));
    table.journal.close();
    Path attempts = Files.writeString(directory.resolve("a.db.loading"), "..");
    assertHolds(file, table.contents());
    assertThat(attempts).doesNotExist();

    Files.writeString(attempts, "...");
    assertThat(new Table(file).damage.orElseThrow()).contains("3 starts died");
  }

  @Test
  void anotherJournalsSuccessDoesNotHideAFailure() throws Exception {
    new Table(directory.resolve("absent/a.db")).churn(new Random(1));
    Table other = new Table(directory.resolve("b.db"));
    other.churn(new Random(1));
    other.journal.close();

    assertThat(health.problems()).containsKey(Problem.STATE_UNSAVED);
  }

  private void assertHolds(Path file, List<String> contents) {
    Table recovered = new Table(file);
    assertThat(recovered.contents()).isEqualTo(contents);
    recovered.journal.close();
  }

  private static Path logOf(Path file) {
    return Path.of(file + AtomicVolume.LOG_SUFFIX);
  }

  @Test
  void aDamagedFileIsSetAside() throws Exception {
    Path file = directory.resolve("a.db");
    Table table = new Table(file);
    table.churn(new Random(1));
    table.journal.close();
    Files.writeString(
        file, Files.readString(file, ISO_8859_1).replace("xxxxxxxx", "xxxxxxxy"), ISO_8859_1);

    assertThat(new Table(file).damage.orElseThrow()).contains("wrong checksum");
    assertThat(directory.resolve("a.db.corrupt")).exists();
    assertThat(file).doesNotExist();
  }

  @Test
  void afterAFailedWriteEverythingIsWrittenAgain() throws Exception {
    Path file = directory.resolve("absent/a.db");
    Table table = new Table(file);
    table.churn(new Random(1));
    assertThat(health.problems()).containsKey(Problem.STATE_UNSAVED);

    Files.createDirectory(file.getParent());
    table.journal.close();

    assertHolds(file, table.contents());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFailedWriteLeavesTheLastGoodState(boolean atTheStop) throws Exception {
    Path file = directory.resolve("a.db");
    Table table = new Table(file);
    table.churn(new Random(1));
    List<String> saved = table.contents();

    diskFull = true;
    if (atTheStop) {
      table.values.set(1, 1);
    } else {
      table.churn(new Random(2));
    }
    table.journal.close();
    diskFull = false;

    assertHolds(file, saved);
  }

  @Test
  void savingResumesInTheSameFileOnceThereIsRoom() throws Exception {
    Path file = directory.resolve("a.db");
    Table table = new Table(file);
    table.churn(new Random(1));
    diskFull = true;
    table.churn(new Random(2));
    diskFull = false;

    table.journal.close();

    assertHolds(file, table.contents());
  }
}
