/*
 * The serializer's bytes. A value is a tag and what the tag's comment lists. A count is unsigned, seven bits to a byte,
 * low bits first. Text is a count of bytes and then UTF-8, in which a lone surrogate is encoded like a character.
 *
 * The values that can occur again are numbered from 0 in the order in which they start, and so are the keys, apart from
 * them. A list of properties is keys and values in turn, and ends with TJS_KEY_END.
 */
#ifndef TJS_SERIALIZER_FORMAT_H
#define TJS_SERIALIZER_FORMAT_H

typedef enum TJSSerialTag {
    TJS_SERIAL_UNDEFINED,
    TJS_SERIAL_NULL,
    TJS_SERIAL_FALSE,
    TJS_SERIAL_TRUE,
    TJS_SERIAL_INTEGER,       /* an int32_t */
    TJS_SERIAL_DOUBLE,        /* a double */
    TJS_SERIAL_BIGINT,        /* an int64_t; a larger one is described */
    TJS_SERIAL_SHORT_STRING,  /* text */
    TJS_SERIAL_LISTED_STRING, /* a count: its index in the caller's list of strings */
    TJS_SERIAL_REFERENCE,     /* a count: the number of an earlier value */
    TJS_SERIAL_HOLE,          /* in place of an array's item */

    /* These are numbered. */
    TJS_SERIAL_STRING,    /* text */
    TJS_SERIAL_OBJECT,    /* properties */
    TJS_SERIAL_ARRAY,     /* its length, a count of leading items, those items, and the other properties */
    TJS_SERIAL_DESCRIBED, /* a count of contents, the kind, the state, and the contents */
} TJSSerialTag;

/* A key is a count. */
enum {
    TJS_KEY_END,
    TJS_KEY_NEW,  /* a string follows, as a value */
    TJS_KEY_FIRST /* and above: an earlier key, counted from here */
};

#endif
