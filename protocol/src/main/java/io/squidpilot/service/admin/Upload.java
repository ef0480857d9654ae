package io.squidpilot.service.admin;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Units;

/**
 * The calls that load a table or a model. The CLI sends the file's content, since the service often
 * may not read the operator's directories, and should not read files on anyone's behalf.
 */
public final class Upload {
  public static final Operation<Part, Operation.Nothing> SEND =
      new Operation<>("reload-part", Part.class, Operation.Nothing.class);
  public static final Operation<Whole, LearningStatus> LOAD =
      new Operation<>("reload-file", Whole.class, LearningStatus.class);
  public static final Operation<Kind, LearningStatus> UNLOAD =
      new Operation<>("unload-file", Kind.class, LearningStatus.class);

  /** Decoding this much holds the event loop for about a millisecond. */
  public static final int PART_BYTES = 128 << 10;

  /** What a file holds. */
  public enum Kind {
    TABLE(2L << 30),
    MODEL(4L << 20);

    private final long maxBytes;

    Kind(long maxBytes) {
      this.maxBytes = maxBytes;
    }

    /** Throws {@link BadInputException} for a file that is too large. */
    public void checkSize(long bytes) {
      if (bytes > maxBytes) {
        throw new BadInputException(
            "a %s is limited to %s. Check that it is the right file."
                .formatted(Choices.nameOf(this), Units.bytes(maxBytes)));
      }
    }
  }

  /**
   * A piece of a file. The one at offset 0 starts a transfer, and ends any other of its kind.
   *
   * @param transfer a number that the sender chose at random
   */
  public record Part(Kind kind, long transfer, long offset, String base64) {}

  /** The end of a transfer, with the name that the operator knows the file by. */
  public record Whole(Kind kind, long transfer, String file) {}

  private Upload() {}
}
