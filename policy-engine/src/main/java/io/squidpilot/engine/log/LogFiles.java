package io.squidpilot.engine.log;

import com.github.luben.zstd.ZstdInputStream;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.engine.text.Units;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.tukaani.xz.XZInputStream;

/** Finds and opens log files. Compression is told by content, never by name. */
final class LogFiles {
  private static final int MAX_FILES = 10_000;
  private static final int MAX_XZ_KIB = 256 * 1024;
  private static final int MAGIC_BYTES = 4;
  private static final int BUFFER_BYTES = 1 << 16;

  /** A log to read. One that was only found in a directory need not be an access log. */
  record Source(Path path, boolean named) {
    boolean isStandardInput() {
      return path.toString().equals("-");
    }

    boolean canReopen() {
      return !isStandardInput() && Files.isRegularFile(path);
    }

    String name() {
      return isStandardInput() ? "standard input" : Printable.escape(path.toString());
    }
  }

  private LogFiles() {}

  /** The files named and those directly in the directories named, each once. */
  static List<Source> list(List<Path> paths) {
    Map<Path, Source> sources = new LinkedHashMap<>();
    for (Path path : paths) {
      try {
        for (Source source : expand(path)) {
          sources.putIfAbsent(source.canReopen() ? source.path.toRealPath() : source.path, source);
        }
      } catch (IOException e) {
        throw BadInputException.cannot("read", path, e);
      }
      if (sources.size() > MAX_FILES) {
        throw new BadInputException(
            "more than %s logs. Name fewer, or join some.".formatted(Units.count(MAX_FILES)));
      }
    }
    return List.copyOf(sources.values());
  }

  /** Opens a log as plain bytes, and reports how many bytes each read takes from the file. */
  static InputStream open(Source source, LongConsumer progress) throws IOException {
    InputStream file = source.isStandardInput() ? System.in : openFile(source.path);
    try {
      return TextFiles.asUtf8(decompress(new ReportingStream(file, progress)));
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  private static InputStream openFile(Path path) throws IOException {
    // A channel's stream would seek, which a pipe cannot; but its errors name their cause.
    path.getFileSystem().provider().checkAccess(path, AccessMode.READ);
    return new FileInputStream(path.toFile());
  }

  private static List<Source> expand(Path path) throws IOException {
    if (!Files.isDirectory(path)) {
      return List.of(new Source(path, true));
    }
    try (Stream<Path> files = Files.list(path)) {
      return files
          .filter(Files::isRegularFile)
          .limit(MAX_FILES + 1)
          .sorted()
          .map(file -> new Source(file, false))
          .toList();
    }
  }

  private static InputStream decompress(InputStream file) throws IOException {
    InputStream in = new BufferedInputStream(file, BUFFER_BYTES);
    in.mark(MAGIC_BYTES);
    String magic = HexFormat.of().formatHex(in.readNBytes(MAGIC_BYTES));
    in.reset();
    if (magic.startsWith("1f8b")) {
      return GzipCompressorInputStream.builder()
          .setInputStream(in)
          .setDecompressConcatenated(true)
          .get();
    }
    if (magic.startsWith("425a68")) {
      return new BZip2CompressorInputStream(in, true);
    }
    return switch (magic) {
      case "fd377a58" -> new XZInputStream(in, MAX_XZ_KIB);
      case "28b52ffd", "502a4d18" -> unzstd(in);
      default -> in;
    };
  }

  private static InputStream unzstd(InputStream in) throws IOException {
    try {
      return new ZstdInputStream(in);
    } catch (LinkageError e) {
      throw new IOException(
          "the zstd library does not load here. Pipe the log through zstdcat.", e);
    }
  }

  private static final class ReportingStream extends ProxyInputStream {
    private final LongConsumer progress;

    ReportingStream(InputStream in, LongConsumer progress) {
      super(in);
      this.progress = progress;
    }

    @Override
    protected void afterRead(int count) {
      progress.accept(Math.max(0, count));
    }
  }
}
