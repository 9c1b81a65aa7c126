#include "net/http/curl/chunks.h"

#include "net/connection/curl/library.h"
#include "net/http/transfer_state.h"

static bool read_size_byte(TJSChunkReader *reader, char byte) {
    int digit = reader->state == TJS_CHUNK_SIZE ? tjs_hex_value(byte) : -1;
    if (digit >= 0) {
        reader->has_digit = true;
        reader->size = reader->size * 16 + (uint64_t)digit;
        return reader->size < UINT64_MAX / 16;
    }
    reader->state = byte != '\n' ? TJS_CHUNK_EXTENSION : reader->size > 0 ? TJS_CHUNK_DATA : TJS_CHUNK_TRAILER_START;
    return reader->has_digit;
}

static bool read_framing_byte(TJSChunkReader *reader, char byte) {
    switch (reader->state) {
    case TJS_CHUNK_DATA_END:
        if (byte == '\n') {
            *reader = (TJSChunkReader){0};
        }
        return byte == '\r' || byte == '\n';
    case TJS_CHUNK_TRAILER_START:
        reader->state = byte == '\n' ? TJS_CHUNK_OVER : byte == '\r' ? TJS_CHUNK_TRAILER_START : TJS_CHUNK_TRAILER;
        return true;
    case TJS_CHUNK_TRAILER:
        reader->state = byte == '\n' ? TJS_CHUNK_TRAILER_START : TJS_CHUNK_TRAILER;
        return true;
    default:
        return read_size_byte(reader, byte);
    }
}

bool tjs_chunks_read(TJSChunkReader *reader, TJSTransfer *transfer, const char *bytes, size_t size) {
    const char *end = bytes + size;
    while (bytes < end && reader->state != TJS_CHUNK_OVER) {
        if (reader->state == TJS_CHUNK_DATA) {
            size_t length = reader->size < (size_t)(end - bytes) ? (size_t)reader->size : (size_t)(end - bytes);
            if (!tjs_incoming_write(transfer, bytes, length)) {
                return false;
            }
            bytes += length;
            reader->size -= length;
            reader->state = reader->size > 0 ? TJS_CHUNK_DATA : TJS_CHUNK_DATA_END;
        } else if (reader->state >= TJS_CHUNK_TRAILER_START && !tjs_incoming_count_head(transfer, 1)) {
            return false;
        } else if (!read_framing_byte(reader, *bytes++)) {
            return tjs_transfer_fail(transfer, CURLE_RECV_ERROR, "the response's chunked encoding is malformed");
        }
    }
    if (reader->state == TJS_CHUNK_OVER) {
        tjs_incoming_end_body(transfer);
    }
    return true;
}
