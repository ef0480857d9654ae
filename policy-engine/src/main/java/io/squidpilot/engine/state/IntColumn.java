package io.squidpilot.engine.state;

/** A column of ints. */
public final class IntColumn extends Column {
  private int[][] pages = {};

  IntColumn() {}

  public int get(int id) {
    return pages[id >>> PAGE_BITS][id & PAGE_MASK];
  }

  public void set(int id, int value) {
    pages[id >>> PAGE_BITS][id & PAGE_MASK] = value;
    changed(id);
  }

  @Override
  public int width() {
    return Integer.BYTES;
  }

  @Override
  public long bits(int id) {
    return get(id);
  }

  @Override
  public void setBits(int id, long bits) {
    set(id, (int) bits);
  }

  @Override
  void addPage(int page) {
    pages = withPage(pages, page, new int[PAGE_SIZE]);
  }
}
