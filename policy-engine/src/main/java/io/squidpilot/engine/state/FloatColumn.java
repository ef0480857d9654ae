package io.squidpilot.engine.state;

/** A column of floats. */
public final class FloatColumn extends Column {
  private float[][] pages = {};

  FloatColumn() {}

  public float get(int id) {
    return pages[id >>> PAGE_BITS][id & PAGE_MASK];
  }

  public void set(int id, float value) {
    pages[id >>> PAGE_BITS][id & PAGE_MASK] = value;
    changed(id);
  }

  @Override
  public int width() {
    return Float.BYTES;
  }

  @Override
  public long bits(int id) {
    return Float.floatToRawIntBits(get(id));
  }

  @Override
  public void setBits(int id, long bits) {
    set(id, Float.intBitsToFloat((int) bits));
  }

  @Override
  void addPage(int page) {
    pages = withPage(pages, page, new float[PAGE_SIZE]);
  }
}
