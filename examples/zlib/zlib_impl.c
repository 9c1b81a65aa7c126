/* The functions that the header generated from zlib.idl.ts declares. */
#include "zlib.h"

#include <stdlib.h>
#include <zlib.h>

struct zlib_Inflater {
    z_stream stream;
    zlib_OnData *on_data;
    bool is_writing;
    bool is_done;
};

/* zlib reads the format from the size of the window. */
static const int window_bits[] = {
    [ZLIB_FORMAT_ZLIB] = MAX_WBITS,
    [ZLIB_FORMAT_GZIP] = MAX_WBITS + 16,
    [ZLIB_FORMAT_RAW] = -MAX_WBITS,
};

static void fail(TJSCall *call, const z_stream *stream, int status) {
    if (status == Z_MEM_ERROR) {
        TJS_FailOutOfMemory(call);
    } else {
        const char *code = status == Z_STREAM_ERROR ? "Z_STREAM_ERROR" : "Z_DATA_ERROR";
        TJS_Fail(call, "ZlibError", code, "%s", stream->msg ? stream->msg : zError(status));
    }
}

TJSString zlib_get_version(TJSCall *call) {
    (void)call;
    return TJS_String(zlibVersion());
}

uint32_t zlib_crc32(TJSCall *call, TJSBytes data, zlib_OptionalU32 before) {
    (void)call;
    return (uint32_t)crc32_z(before.value, data.data, data.length);
}

TJSBytes zlib_compress(TJSCall *call, TJSBytes data, zlib_OptionalOptions options) {
    zlib_Options given = options.value; /* what is absent is zero */
    int level = given.level.has_value ? given.level.value : Z_DEFAULT_COMPRESSION;
    if (level > Z_BEST_COMPRESSION) {
        TJS_Fail(call, "RangeError", NULL, "the level must be from 0 to 9, got %d", level);
        return (TJSBytes){0};
    }
    z_stream stream = {.next_in = data.data, .avail_in = (uInt)data.length};
    int status = deflateInit2(&stream, level, Z_DEFLATED, window_bits[given.format.value], 8, Z_DEFAULT_STRATEGY);
    uint8_t *output = NULL;
    if (status == Z_OK) {
        stream.avail_out = (uInt)deflateBound(&stream, data.length);
        stream.next_out = output = malloc(stream.avail_out);
        status = output ? deflate(&stream, Z_FINISH) : Z_MEM_ERROR;
        deflateEnd(&stream);
    }
    if (status != Z_STREAM_END) {
        free(output);
        fail(call, &stream, status);
        return (TJSBytes){0};
    }
    return (TJSBytes){.data = output, .length = stream.total_out, .release = free};
}

void zlib_Inflater_finalize(TJSCall *call, zlib_Inflater *self) {
    (void)call;
    inflateEnd(&self->stream);
    TJS_ReleaseCallback(self->on_data);
    free(self);
}

zlib_Inflater *zlib_Inflater_new(TJSCall *call, zlib_Format format, zlib_OnData *on_data) {
    zlib_Inflater *self = calloc(1, sizeof(*self));
    if (!self) {
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    self->on_data = TJS_AttachCallback(call, on_data, self);
    int status = inflateInit2(&self->stream, window_bits[format]);
    if (status != Z_OK) {
        fail(call, &self->stream, status);
    }
    if (TJS_HasFailed(call)) {
        zlib_Inflater_finalize(call, self);
        return NULL;
    }
    return self;
}

bool zlib_Inflater_get_is_done(TJSCall *call, zlib_Inflater *self) {
    (void)call;
    return self->is_done;
}

void zlib_Inflater_write(TJSCall *call, zlib_Inflater *self, TJSBytes data) {
    if (self->is_writing) {
        TJS_Fail(call, "TypeError", NULL, "onData cannot write to its own Inflater");
        return;
    }
    self->is_writing = true;
    self->stream.next_in = data.data;
    self->stream.avail_in = (uInt)data.length;
    do {
        uint8_t chunk[16384];
        self->stream.next_out = chunk;
        self->stream.avail_out = sizeof(chunk);
        int status = inflate(&self->stream, Z_NO_FLUSH);
        size_t length = sizeof(chunk) - self->stream.avail_out;
        self->is_done = status == Z_STREAM_END;
        if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
            fail(call, &self->stream, status);
        } else if (length > 0) {
            zlib_OnData_call(self->on_data, (TJSBytes){.data = chunk, .length = length});
        }
    } while (self->stream.avail_out == 0 && !self->is_done && !TJS_HasFailed(call));
    self->is_writing = false;
}
