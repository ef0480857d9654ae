package io.squidpilot.engine.state;

/** A column of longs. */
public final class LongColumn extends Column {
  private long[][] pages = {};

  LongColumn() {}

  public long get(int id) {
    return pages[id >>> PAGE_BITS][id & PAGE_MASK];
  }

  public void set(int id, long value) {
    pages[id >>> PAGE_BITS][id & PAGE_MASK] = value;
    changed(id);
  }

  @Override
  public int width() {
    return Long.BYTES;
  }

  @Override
  public long bits(int id) {
    return get(id);
  }

  @Override
  public void setBits(int id, long bits) {
    set(id, bits);
  }

  @Override
  void addPage(int page) {
    pages = withPage(pages, page, new long[PAGE_SIZE]);
  }
}
