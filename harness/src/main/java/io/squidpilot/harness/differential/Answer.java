package io.squidpilot.harness.differential;

/** What an origin does with a request, right or wrong. */
enum Answer {
  ORDINARY(Framing.LENGTH, End.WHOLE),
  VARYING(Framing.LENGTH, End.WHOLE, "Vary: Accept-Encoding, Accept-Language"),
  PRIVATE(Framing.LENGTH, End.WHOLE, "Cache-Control: private"),
  NO_STORE(Framing.LENGTH, End.WHOLE, "Cache-Control: no-store"),
  REVALIDATED(Framing.LENGTH, End.WHOLE, "Cache-Control: no-cache"),
  LONG_HEAD(Framing.LENGTH, End.WHOLE, padding(50)),
  OVERLONG_HEAD(Framing.LENGTH, End.CLOSE_AFTER_HEAD, padding(70)),
  EARLY_HINTS(Framing.LENGTH, End.WHOLE),
  CHUNKED(Framing.CHUNKS, End.WHOLE),
  TRAILERS(Framing.CHUNKS, End.WHOLE, "Trailer: Checksum"),
  UNTIL_CLOSE(Framing.NONE, End.CLOSE),
  LENGTH_AND_CHUNKS(Framing.BOTH, End.WHOLE),
  TWO_LENGTHS(Framing.LENGTH, End.CLOSE_AFTER_HEAD, "Content-Length: 12345"),
  TOO_LONG(Framing.LENGTH, End.SURPLUS),
  STALL(Framing.LENGTH, End.WHOLE),
  STALL_AND_CUT(Framing.LENGTH, End.CUT),
  HEAD_ONLY(Framing.LENGTH, End.CLOSE_AFTER_HEAD),
  CUT(Framing.LENGTH, End.CUT),
  CUT_CHUNKS(Framing.CHUNKS, End.CUT),
  CUT_LENGTH_AND_CHUNKS(Framing.BOTH, End.CUT),
  CUT_VARYING_CHUNKS(Framing.CHUNKS, End.CUT, "Vary: Accept-Language"),
  RESET(Framing.LENGTH, End.RESET),
  RESET_CHUNKS(Framing.CHUNKS, End.RESET),
  RESET_UNTIL_CLOSE(Framing.NONE, End.RESET),
  SILENCE(Framing.NONE, End.CLOSE_BEFORE_HEAD);

  /** How the head tells where the body ends. */
  enum Framing {
    LENGTH,
    CHUNKS,
    BOTH,
    NONE;

    boolean hasLength() {
      return this == LENGTH || this == BOTH;
    }

    boolean hasChunks() {
      return this == CHUNKS || this == BOTH;
    }
  }

  /** How the reply really ends. A cut and a reset come after a third of the body. */
  enum End {
    WHOLE,
    CLOSE,
    SURPLUS,
    CUT,
    RESET,
    CLOSE_AFTER_HEAD,
    CLOSE_BEFORE_HEAD
  }

  final Framing framing;
  final End end;
  final String headers;

  Answer(Framing framing, End end) {
    this.framing = framing;
    this.end = end;
    this.headers = "";
  }

  Answer(Framing framing, End end, String headers) {
    this.framing = framing;
    this.end = end;
    this.headers = headers + "\r\n";
  }

  /** Whether it breaks off with no length to show that, so that any ICAP service can hide it. */
  boolean isCutWithoutLength() {
    return framing != Framing.LENGTH && (end == End.CUT || end == End.RESET);
  }

  boolean stalls() {
    return this == STALL || this == STALL_AND_CUT;
  }

  /** What the origin does once it has recovered. */
  Answer mended() {
    return end == End.WHOLE && !stalls() ? this : ORDINARY;
  }

  private static String padding(int kilobytes) {
    return ("Padding: " + "x".repeat(1013) + "\r\n").repeat(kilobytes).strip();
  }
}
