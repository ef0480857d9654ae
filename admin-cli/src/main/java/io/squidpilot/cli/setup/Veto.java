package io.squidpilot.cli.setup;

/** The ways in which Squid can be told not to store a reply. */
enum Veto {
  /** Through an ICAP reply header, which Squid 5 and later can copy into a note. */
  NOTE,
  /** Through an added HTTP header, for Squid 4. */
  HEADER,
  /** No ICAP: what should not have been stored is purged afterwards. */
  NONE;

  static Veto forVersion(int major) {
    return major < 5 ? HEADER : NOTE;
  }
}
