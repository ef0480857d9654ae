package io.squidpilot.cli.setup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.SavedFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Set;

/** A squid.conf with our lines, on a volume that a Squid in another container starts from. */
final class AttachedCopy {
  private AttachedCopy() {}

  static void write(ConfFile source, String text, Path copy) {
    if (SquidProcesses.isSameFile(source.path(), copy)) {
      throw new BadInputException("--output names squid.conf itself. Leave it out to change that.");
    }
    SavedFiles.requireReplaceable(copy, "squid.conf", Hookup.BEGIN, Hookup.BEGIN.length());
    // Squid's container does not have our programs.
    Path program = Hookup.helperProgram();
    Path helper = copy.toAbsolutePath().resolveSibling(program.getFileName());
    try {
      if (text.contains(program.toString())) {
        Files.copy(program, helper, StandardCopyOption.REPLACE_EXISTING);
      }
      if (Files.notExists(copy)) {
        Files.createFile(copy);
      }
      // It may hold passwords, so it is no easier to read than its source.
      Set<PosixFilePermission> mode = Files.getPosixFilePermissions(source.path());
      mode.add(PosixFilePermission.OWNER_WRITE);
      Files.setPosixFilePermissions(copy, mode);
    } catch (IOException e) {
      throw BadInputException.cannot("write", copy, e);
    }
    ConfFile.replace(
        ConfFile.realPath(copy),
        text.replace(program.toString(), helper.toString()).getBytes(ISO_8859_1));
  }
}
