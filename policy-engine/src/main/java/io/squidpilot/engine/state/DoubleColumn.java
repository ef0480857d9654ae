package io.squidpilot.engine.state;

/** A column of doubles. */
public final class DoubleColumn extends Column {
  private double[][] pages = {};

  DoubleColumn() {}

  public double get(int id) {
    return pages[id >>> PAGE_BITS][id & PAGE_MASK];
  }

  public void set(int id, double value) {
    pages[id >>> PAGE_BITS][id & PAGE_MASK] = value;
    changed(id);
  }

  @Override
  public int width() {
    return Double.BYTES;
  }

  @Override
  public long bits(int id) {
    return Double.doubleToRawLongBits(get(id));
  }

  @Override
  public void setBits(int id, long bits) {
    set(id, Double.longBitsToDouble(bits));
  }

  @Override
  void addPage(int page) {
    pages = withPage(pages, page, new double[PAGE_SIZE]);
  }
}
