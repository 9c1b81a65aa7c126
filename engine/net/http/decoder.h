/*
 * Undoes Content-Encoding a step at a time, as the reader asks. libcurl's own decoding expands all that it has read
 * even while paused, so a small response could fill the memory.
 */
#ifndef TJS_NET_HTTP_DECODER_H
#define TJS_NET_HTTP_DECODER_H

#include "net/http/transfer.h"

#define TJS_ACCEPTED_ENCODINGS "gzip, deflate, br"

typedef struct TJSDecoder TJSDecoder;

/* Leaves `*decoder` NULL for a plain body, or one in a coding that we do not know. False after failing the transfer. */
bool tjs_decoder_new(TJSTransfer *transfer, const TJSTransferResponse *response, TJSDecoder **decoder);

/* Takes from what the transfer has received, and appends at most one step to `output`. */
TJSReadResult tjs_decoder_read(TJSDecoder *decoder, TJSBuffer *output);

void tjs_decoder_free(TJSDecoder *decoder);

#endif
