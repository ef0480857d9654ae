package io.squidpilot.engine.state;

/** A column of bytes. */
public final class ByteColumn extends Column {
  private byte[][] pages = {};

  ByteColumn() {}

  public byte get(int id) {
    return pages[id >>> PAGE_BITS][id & PAGE_MASK];
  }

  public void set(int id, byte value) {
    pages[id >>> PAGE_BITS][id & PAGE_MASK] = value;
    changed(id);
  }

  @Override
  public int width() {
    return Byte.BYTES;
  }

  @Override
  public long bits(int id) {
    return get(id);
  }

  @Override
  public void setBits(int id, long bits) {
    set(id, (byte) bits);
  }

  @Override
  void addPage(int page) {
    pages = withPage(pages, page, new byte[PAGE_SIZE]);
  }
}
