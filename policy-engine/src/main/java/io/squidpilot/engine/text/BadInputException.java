package io.squidpilot.engine.text;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * A fault that the user can mend. Its message names the cause and the remedy, and is shown without
 * a stack trace.
 */
public final class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Explains a failure to {@code verb} a file, such as "read" or "write". */
  public static BadInputException cannot(String verb, Path file, IOException cause) {
    return new BadInputException("cannot " + verb + " " + file + ": " + reason(cause), cause);
  }

  /** The same fault, prefixed by where it was found. */
  public BadInputException at(String place) {
    return new BadInputException(place + ": " + getMessage(), this);
  }

  private static String reason(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file or directory. Check the path.";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied. Run as a user who has access, or change its permissions.";
    }
    if (cause instanceof FileSystemException failure && failure.getReason() != null) {
      return failure.getReason();
    }
    return requireNonNullElse(cause.getMessage(), cause.toString());
  }
}
