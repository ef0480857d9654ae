package io.squidpilot.service.internal.socket;

import io.netty.util.NetUtil;
import java.net.InetSocketAddress;

/** Socket addresses as text. */
public final class Addresses {
  private Addresses() {}

  /** An address as it is written in a configuration file. */
  public static String format(InetSocketAddress address) {
    return NetUtil.toSocketAddressString(address.getAddress().getHostAddress(), address.getPort());
  }
}
