package io.squidpilot.engine.log;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * Where each code of a format stands in the current line, and the row that they make. Where several
 * codes tell the same thing, the most exact one that has a value is used, whatever their order.
 */
final class FieldValues {
  private static final Field[] URLS = {Field.CLIENT_URL, Field.SERVER_URL, Field.URL};
  private static final Field[] HOSTS = {Field.DOMAIN, Field.HOST_HEADER};
  private static final Field[] CLIENTS = {Field.CLIENT, Field.CLIENT_NAME};
  private static final Field[] ELAPSED = {Field.ELAPSED, Field.PEER_ELAPSED};
  private static final int NONE = -1;

  private final Layout.Part[] parts;
  private final int[] starts;
  private final int[] ends;
  private final Map<Field, Integer> indexes = new EnumMap<>(Field.class);
  private final Tags tags = new Tags();
  private final Stamps stamps = new Stamps();
  private final CustomTime customTime;
  private final JoinedUrl joined = new JoinedUrl();
  private byte[] line = {};

  FieldValues(List<Layout.Part> layout) {
    parts = layout.toArray(Layout.Part[]::new);
    starts = new int[parts.length];
    ends = new int[parts.length];
    for (int i = 0; i < parts.length; i++) {
      Integer earlier = indexes.get(parts[i].field());
      if (earlier == null || (parts[i].precision() == 0 && isCut(parts[earlier]))) {
        indexes.put(parts[i].field(), i);
      }
    }
    customTime =
        new CustomTime(
            layout, !has(Field.SECONDS) && !has(Field.CALENDAR) && !has(Field.START_TIME));
  }

  /** Whether a line that was cut in this field would count for the wrong object or size. */
  static boolean decidesObject(Field field) {
    return switch (field) {
      case SIZE, TOTAL_SIZE, CLIENT_URL, SERVER_URL, URL, PATH, STORE_ID -> true;
      default -> false;
    };
  }

  /** Notes a code's value and returns true, if the code can have it. */
  boolean take(int index, byte[] text, int from, int to, int longest) {
    starts[index] = from;
    ends[index] = to;
    Layout.Part part = parts[index];
    Field field = part.field();
    if (from == to) {
      return field == Field.OTHER || field == Field.TYPE || field == Field.REFERER;
    }
    boolean dash = to - from == 1 && text[from] == '-';
    return switch (field) {
      case SECONDS -> !dash;
      case FRACTION ->
          !dash
              && to - from >= part.digits()
              && to - from <= Math.max(part.digits(), part.fractionDigits());
      case START_TIME -> Stamps.epoch(text, from, to) >= 0;
      case CALENDAR -> to == longest && stamps.calendar(text, from, to) >= 0;
      case CUSTOM_TIME -> customTime.take(index, text, from, to);
      case STATUS, ORIGIN_STATUS -> to - from == 3 || (to - from == 1 && text[from] <= '0');
      case PATH ->
          (dash || "/*\"".indexOf(text[from]) >= 0) && part.encoding().canEnd(text, from, to);
      default -> part.encoding().canEnd(text, from, to);
    };
  }

  /** Fills a row that was just reset, and returns whether the values make one. */
  boolean fill(byte[] text, LogRow row) {
    line = text;
    int elapsed = firstWithValue(ELAPSED);
    if (elapsed != NONE) {
      row.setElapsed(
          Bytes.number(
              line, starts[elapsed], Bytes.find(line, starts[elapsed], ends[elapsed], '.')));
    }
    row.timeMillis = timeMillis(row.elapsedMillis());
    long size =
        has(Field.SIZE)
            ? number(Field.SIZE)
            : number(Field.TOTAL_SIZE) - number(Field.REQUEST_SIZE);
    if (row.timeMillis < 0 || row.timeMillis / 1000 > Stamps.MAX_SECONDS || !row.setSize(size)) {
      return false;
    }
    fillResult(row);
    fillDetails(row);
    return fillUrl(row);
  }

  private long timeMillis(int elapsedMillis) {
    if (has(Field.SECONDS)) {
      return 1000 * number(Field.SECONDS) + millis();
    }
    int start = withValue(Field.START_TIME);
    if (start != NONE) {
      return Stamps.epoch(line, starts[start], ends[start])
          + elapsedMillis; // Rows are in the order of their ends.
    }
    int calendar = withValue(Field.CALENDAR);
    long second =
        calendar == NONE
            ? customTime.millis()
            : stamps.calendar(line, starts[calendar], ends[calendar]);
    return second < 0 ? second : second + millis();
  }

  private long millis() {
    int index = withValue(Field.FRACTION);
    return index == NONE
        ? 0
        : number(Field.FRACTION) * 1000 / (long) Math.pow(10, parts[index].fractionDigits());
  }

  private void fillResult(LogRow row) {
    int index = withValue(Field.TAG);
    Tag tag = index == NONE ? Tag.ABSENT : tags.of(line, starts[index], ends[index]);
    if (has(Field.STATUS)) {
      row.setStatus(number(Field.STATUS));
    } else if (withValue(Field.ORIGIN_STATUS) != NONE && !tag.hit()) {
      row.setStatus(number(Field.ORIGIN_STATUS));
    }
    row.setTag(tag);
    int method = indexes.getOrDefault(Field.METHOD, NONE);
    if (method != NONE) {
      row.setMethod(starts[method], ends[method]);
    }
  }

  private void fillDetails(LogRow row) {
    int client = firstWithValue(CLIENTS);
    if (client != NONE) {
      row.setClient(starts[client], ends[client]);
    }
    int type = withValue(Field.TYPE);
    if (type != NONE) {
      row.setContentType(starts[type], decode(type));
    }
    int referer = withValue(Field.REFERER);
    if (referer != NONE) {
      row.setReferer(starts[referer], decode(referer));
    }
    int storeId = withValue(Field.STORE_ID);
    if (storeId != NONE) {
      row.setStoreId(starts[storeId], decode(storeId));
    }
    int range = withValue(Field.CONTENT_RANGE);
    int end = range == NONE ? 0 : decode(range);
    long total =
        range == NONE ? 0 : Bytes.number(line, Bytes.find(line, starts[range], end, '/') + 1, end);
    row.setWholeSize(Math.max(total, number(Field.OBJECT_SIZE)));
  }

  private boolean fillUrl(LogRow row) {
    int url = firstWithValue(URLS);
    int path = withValue(Field.PATH);
    int host = firstWithValue(HOSTS);
    // %ru loses the query by default, and the path does not.
    if (url != NONE
        && (host == NONE || !(line[starts[url]] == '/' || (path != NONE && isPoorer(url))))) {
      row.spacedUrl = parts[url].after().startsWith(" ") || parts[url].after().isEmpty();
      row.spacedUrl &=
          parts[url].encoding() == Encoding.NONE
              && Bytes.wordEnd(line, starts[url], ends[url]) < ends[url];
      return row.setUrl(starts[url], decode(url));
    }
    joined.clear();
    if (host != NONE && !row.isTunnel()) {
      int scheme = withValue(Field.SCHEME);
      joined.addScheme(
          line, scheme == NONE ? 0 : starts[scheme], scheme == NONE ? 0 : ends[scheme]);
    }
    if (host != NONE) {
      joined.addHost(line, starts[host], decode(host), number(Field.PORT));
    }
    int rest = path == NONE ? url : path;
    if (rest != NONE) {
      joined.add(line, starts[rest], decode(rest));
    }
    return joined.copyTo(row);
  }

  /** Whether a whole URL tells less than the host and the path do. */
  private boolean isPoorer(int url) {
    return isCut(parts[url]) || line[ends[url] - 1] == '?';
  }

  private static boolean isCut(Layout.Part part) {
    return part.precision() > 0 && !part.field().shape.isNumber();
  }

  private boolean has(Field field) {
    return indexes.containsKey(field);
  }

  /** The index of the field's part, or {@link #NONE} if the format or the line lacks it. */
  private int withValue(Field field) {
    int index = indexes.getOrDefault(field, NONE);
    boolean absent =
        index == NONE
            || starts[index] == ends[index]
            || (ends[index] - starts[index] == 1 && line[starts[index]] == '-');
    return absent ? NONE : index;
  }

  private int firstWithValue(Field[] fields) {
    int found = NONE;
    for (Field field : fields) {
      int index = withValue(field);
      found = index != NONE && (found == NONE || isCut(parts[found])) ? index : found;
    }
    return found;
  }

  /** The field's value, 0 if it has none, or -1 if it is no plain number. */
  private long number(Field field) {
    int index = withValue(field);
    return index == NONE ? 0 : Bytes.number(line, starts[index], ends[index]);
  }

  private int decode(int index) {
    return parts[index].encoding().decode(line, starts[index], ends[index]);
  }
}
