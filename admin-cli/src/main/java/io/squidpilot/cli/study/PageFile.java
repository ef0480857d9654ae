package io.squidpilot.cli.study;

import io.squidpilot.cli.html.Page;
import io.squidpilot.engine.text.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** Where a page goes. It is checked before the work starts, and replaced only by a whole page. */
final class PageFile {
  private final Path file;

  PageFile(Path file, LogOptions logs) {
    this.file = file;
    try {
      if (Files.exists(file) && (!Files.isRegularFile(file) || logs.includes(file))) {
        throw new BadInputException(
            file + " is a log, a directory or a device. Name a file such as report.html.");
      }
      Files.delete(Files.createFile(temporary()));
    } catch (IOException e) {
      throw BadInputException.cannot("write", file, e);
    }
  }

  void write(Page page) {
    Path temporary = temporary();
    try {
      try {
        Files.writeString(temporary, page.toHtml(), StandardOpenOption.CREATE_NEW);
        Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(temporary);
      }
    } catch (IOException e) {
      throw BadInputException.cannot("write", file, e);
    }
  }

  private Path temporary() {
    return file.resolveSibling(".squidpilot-" + UUID.randomUUID() + ".tmp");
  }
}
