package io.squidpilot.cli.setup;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.service.internal.squid.HookupProtocol;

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

  /** The way that a configuration's lines take. */
  static Veto usedIn(SquidConf conf) {
    return conf.all("icap_service").stream()
        .filter(service -> service.argument(0).equals(IcapHookup.SERVICE))
        .findFirst()
        .map(service -> service.text().contains(HookupProtocol.SQUID_4_SERVICE) ? HEADER : NOTE)
        .orElse(NONE);
  }
}
