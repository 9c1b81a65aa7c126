/*
 * Chunked transfer coding, undone by us while a request's stream is open: libcurl says nothing of a response's end,
 * whole or cut, until the upload is over too. It still checks the syntax.
 */
#ifndef TJS_NET_HTTP_CURL_CHUNKS_H
#define TJS_NET_HTTP_CURL_CHUNKS_H

#include "net/http/transfer.h"

typedef enum TJSChunkState {
    TJS_CHUNK_SIZE,
    TJS_CHUNK_EXTENSION,
    TJS_CHUNK_DATA,
    TJS_CHUNK_DATA_END,
    TJS_CHUNK_TRAILER_START,
    TJS_CHUNK_TRAILER,
    TJS_CHUNK_OVER,
} TJSChunkState;

/* Starts zeroed. */
typedef struct TJSChunkReader {
    TJSChunkState state;
    uint64_t size; /* of the chunk, and then what is left of it */
    bool has_digit;
} TJSChunkReader;

/* Gives the transfer the data in `bytes`, and tells it of the end. False after failing it. */
bool tjs_chunks_read(TJSChunkReader *reader, TJSTransfer *transfer, const char *bytes, size_t size);

#endif
