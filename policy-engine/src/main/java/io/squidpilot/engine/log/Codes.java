package io.squidpilot.engine.log;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** The % codes of Squid 3 to 7. */
final class Codes {
  private static final Map<String, Field> FIELDS = new HashMap<>();

  static {
    define(Field.SECONDS, "ts");
    define(Field.FRACTION, "tu");
    define(Field.CALENDAR, "tl tg");
    define(Field.START_TIME, "tS");
    define(Field.ELAPSED, "tr");
    define(Field.PEER_ELAPSED, "<tt <pt");
    define(Field.CLIENT, ">a SRC");
    define(Field.CLIENT_NAME, ">A");
    define(Field.TAG, "Ss");
    define(Field.STATUS, ">Hs Hs");
    define(Field.ORIGIN_STATUS, "<Hs");
    define(Field.SIZE, "<st");
    define(Field.REQUEST_SIZE, ">st");
    define(Field.TOTAL_SIZE, "st");
    define(Field.OBJECT_SIZE, "<sS");
    define(Field.METHOD, "rm >rm <rm METHOD");
    define(Field.CLIENT_URL, ">ru URI");
    define(Field.SERVER_URL, "<ru");
    define(Field.URL, "ru");
    define(Field.SCHEME, ">rs <rs PROTO");
    define(Field.DOMAIN, ">rd <rd DST");
    define(Field.PORT, ">rP <rP PORT");
    define(Field.PATH, "rp >rp <rp PATH");
    define(Field.TYPE, "mt");
    define(
        Field.OTHER_NUMBER,
        "sn master_xaction >p <p lp >lp <lp SRCPORT MYPORT dt busy_time request_attempts rv >rv >v"
            + " >sh <sh <sH <bs transport::>connection_id icap::tt icap::tr icap::tio icap::Hs"
            + " icap::>st icap::<st icap::<bs");
    define(
        Field.OTHER_WORD,
        "<a <A la >la <la oa MYADDR >eui SRCEUI48 SRCEUI64 >qos <qos >nfmark <nfmark >handshake Sh"
            + " err_code ssl::bump_mode ssl::>sni icap::<A icap::to icap::rm");
    define(
        Field.OTHER,
        ">h >ha <h note rG <rv un ul ui ue us et ea credentials err_detail byte ACL DATA EXT_LOG"
            + " EXT_TAG EXT_USER IDENT LOGIN TAG USER_CERT USER_CERTCHAIN proxy_protocol::>h"
            + " adapt::<last_h adapt::sum_trs adapt::all_trs icap::<last_h icap::<service_name"
            + " icap::ru icap::>h icap::<h ssl::>cert_subject ssl::>cert_issuer ssl::<cert_subject"
            + " ssl::<cert_issuer ssl::<cert_errors ssl::<cert");
    for (String name :
        "negotiated_version negotiated_cipher received_hello_version received_supported_version"
            .split(" ", -1)) {
      define(Field.OTHER_WORD, "ssl::>" + name + " ssl::<" + name);
    }
    define(Field.OTHER, "ignore"); // Ours, for a column that should not be read.
  }

  private Codes() {}

  /** A pattern for any name. As in Squid, letters after the longest name are literal text. */
  static String names() {
    return FIELDS.keySet().stream()
        .sorted(Comparator.comparingInt(name -> -name.length()))
        .map(name -> name.replace("ssl::", "(?:ssl|tls)::"))
        .collect(joining("|"));
  }

  static Field fieldOf(String name, String argument) {
    Field plain = FIELDS.getOrDefault(name.replace("tls::", "ssl::"), Field.OTHER);
    if (plain == Field.CALENDAR && !argument.isEmpty()) {
      return Field.CUSTOM_TIME;
    }
    return switch (name + " " + argument.toLowerCase(Locale.ROOT)) {
      case ">h referer", ">ha referer" -> Field.REFERER;
      case ">h host", ">ha host" -> Field.HOST_HEADER;
      case "<h content-type" -> Field.TYPE;
      case "<h content-range" -> Field.CONTENT_RANGE;
      case "note store-id" -> Field.STORE_ID;
      default -> plain;
    };
  }

  private static void define(Field field, String names) {
    Arrays.stream(names.split(" ")).forEach(name -> FIELDS.put(name, field));
  }
}
