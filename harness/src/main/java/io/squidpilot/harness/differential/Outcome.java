package io.squidpilot.harness.differential;

import io.squidpilot.harness.differential.Trial.Disk;
import java.util.List;

/**
 * What came of an {@link Exchange} at one Squid.
 *
 * @param steps first the meeting with the origin's answer, then the requests after its recovery
 */
record Outcome(List<Step> steps) {
  /**
   * One request, or several at once.
   *
   * @param seen what the clients made of the replies
   * @param bytes what the origin sent for it
   */
  record Step(String seen, long bytes) {
    private boolean isHit() {
      return bytes == 0;
    }
  }

  boolean isWorseThan(Outcome other, Disk disk) {
    for (int i = 0; i < steps.size(); i++) {
      Step ours = steps.get(i);
      Step theirs = other.steps.get(i);
      if (disk == Disk.FULL && i > 0 && ours.isHit() != theirs.isHit()) {
        // One has dropped the object, and from here on they may differ: a hit can serve a range
        // where the origin does not. A miss must still bring what the origin sent.
        return !ours.isHit() && !Call.isSound(ours.seen());
      }
      if (!ours.seen().equals(theirs.seen())) {
        return true;
      }
    }
    return disk == Disk.FULL
        ? steps.get(0).bytes() > other.steps.get(0).bytes()
        : bytes() > other.bytes();
  }

  @Override
  public String toString() {
    return steps.stream().map(step -> step.seen() + " for " + step.bytes()).toList().toString();
  }

  private long bytes() {
    return steps.stream().mapToLong(Step::bytes).sum();
  }
}
