package io.squidpilot.service.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.state.LongColumn;
import io.squidpilot.service.catalog.Blobs;
import io.squidpilot.service.health.Health;
import io.squidpilot.service.health.Problem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class JournalTest {
  private static final int IDS = 3000;

  @TempDir Path directory;
  private final Health health = new Health();
  private final BlockingQueue<Runnable> loop = new LinkedBlockingQueue<>();

  /** Some rows and the journal that saves them. */
  private final class Table {
    final Columns columns = new Columns();
    final LongColumn values = columns.longs("value");
    final double[] total = columns.totals("total", 1);
    final Blobs blobs = new Blobs();
    final Journal journal;
    final boolean intact;

    Table(Path file) {
      journal = new Journal(file, new Rows(Map.of("test", columns), blobs, () -> IDS), health);
      intact = journal.load(count -> columns.ensureIds(IDS));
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
        Table recovered = new Table(Files.copy(file, directory.resolve(round + ".db")));
        assertThat(recovered.contents()).isEqualTo(table.contents());
        recovered.journal.close();
      }
    }
    assertThat(Files.size(file)).isEqualTo(sizeAfterWarmUp);
    table.journal.close();
  }

  @Test
  void aDamagedFileIsSetAside() throws Exception {
    Path file = directory.resolve("a.db");
    Table table = new Table(file);
    table.churn(new Random(1));
    table.journal.close();
    Files.writeString(
        file, Files.readString(file, ISO_8859_1).replace("xxxxxxxx", "xxxxxxxy"), ISO_8859_1);

    assertThat(new Table(file).intact).isFalse();
    assertThat(directory.resolve("a.db.corrupt")).exists();
    assertThat(file).doesNotExist();
    assertThat(health.problems()).containsKey(Problem.STATE_REBUILT);
  }

  @Test
  void afterAFailedWriteEverythingIsWrittenAgain() throws Exception {
    Path file = directory.resolve("absent/a.db");
    Table table = new Table(file);
    table.churn(new Random(1));
    assertThat(health.problems()).containsKey(Problem.STATE_UNSAVED);

    Files.createDirectory(file.getParent());
    table.journal.close();

    Table recovered = new Table(file);
    assertThat(recovered.contents()).isEqualTo(table.contents());
    recovered.journal.close();
  }
}
