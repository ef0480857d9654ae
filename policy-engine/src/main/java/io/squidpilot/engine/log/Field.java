package io.squidpilot.engine.log;

/** What a % code means to us, and what its values look like. */
enum Field {
  SECONDS(Shape.SECONDS),
  FRACTION(Shape.DIGITS),
  CALENDAR(Shape.CALENDAR),
  CUSTOM_TIME(Shape.TEXT),
  START_TIME(Shape.DECIMAL),
  ELAPSED(Shape.DECIMAL),
  PEER_ELAPSED(Shape.DECIMAL),
  CLIENT(Shape.WORD),
  CLIENT_NAME(Shape.WORD),
  TAG(Shape.NAME),
  STATUS(Shape.STATUS),
  ORIGIN_STATUS(Shape.STATUS),
  SIZE(Shape.DIGITS),
  REQUEST_SIZE(Shape.DIGITS),
  TOTAL_SIZE(Shape.DIGITS),
  OBJECT_SIZE(Shape.DECIMAL),
  CONTENT_RANGE(Shape.TEXT),
  METHOD(Shape.METHOD),
  CLIENT_URL(Shape.TEXT),
  SERVER_URL(Shape.TEXT),
  URL(Shape.TEXT),
  SCHEME(Shape.NAME),
  DOMAIN(Shape.HOST),
  HOST_HEADER(Shape.HOST),
  PORT(Shape.DIGITS),
  PATH(Shape.PATH),
  STORE_ID(Shape.TEXT),
  TYPE(Shape.TEXT),
  REFERER(Shape.TEXT),
  // The rest are skipped. Their shapes keep the fields beside them in place.
  OTHER_NUMBER(Shape.DECIMAL),
  OTHER_WORD(Shape.WORD),
  OTHER(Shape.TEXT);

  final Shape shape;

  Field(Shape shape) {
    this.shape = shape;
  }
}
