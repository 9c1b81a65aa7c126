/* Frames to and from bytes. */
#include "net/websocket/frames.h"

#include <string.h>

#define FINAL_BIT 0x80
#define RESERVED_BITS 0x70
#define OPCODE_BITS 0x0f
#define MASK_BIT 0x80
#define SIZE_BITS 0x7f
#define SIZE_OF_16_BITS 126
#define SIZE_OF_64_BITS 127
#define MASK_SIZE 4

/* `offset` is that of `from` in the payload. `to` may be `from`. */
static void apply_mask(uint8_t *to, const uint8_t *from, size_t size, const uint8_t *mask, uint64_t offset) {
    uint8_t pattern[sizeof(uint64_t)];
    for (size_t i = 0; i < sizeof pattern; i++) {
        pattern[i] = mask[(offset + i) % MASK_SIZE];
    }
    uint64_t wide_mask;
    memcpy(&wide_mask, pattern, sizeof wide_mask);
    size_t done = 0;
    for (uint64_t word; size - done >= sizeof word; done += sizeof word) {
        memcpy(&word, from + done, sizeof word);
        word ^= wide_mask;
        memcpy(to + done, &word, sizeof word);
    }
    for (; done < size; done++) {
        to[done] = from[done] ^ pattern[done % sizeof pattern];
    }
}

size_t tjs_codec_parse_header(const uint8_t *bytes, size_t size, TJSFrameHeader *header) {
    if (size < 2) {
        return 0;
    }
    uint8_t short_size = bytes[1] & SIZE_BITS;
    size_t digit_count = short_size == SIZE_OF_64_BITS ? 8 : (short_size == SIZE_OF_16_BITS ? 2 : 0);
    header->first_byte = bytes[0];
    header->is_masked = bytes[1] & MASK_BIT;
    size_t header_size = 2 + digit_count + (header->is_masked ? MASK_SIZE : 0);
    if (size < header_size) {
        return 0;
    }
    header->payload_size = digit_count ? 0 : short_size;
    for (size_t i = 0; i < digit_count; i++) {
        header->payload_size = header->payload_size << 8 | bytes[2 + i];
    }
    if (header->is_masked) {
        memcpy(header->mask, bytes + 2 + digit_count, MASK_SIZE);
    }
    return header_size;
}

/* What is wrong with the frame that starts, or NULL. */
static const char *begin_frame(TJSFrameSource *source) {
    const TJSFrameHeader *header = &source->header;
    unsigned opcode = header->first_byte & OPCODE_BITS;
    bool is_final = header->first_byte & FINAL_BIT;
    if (header->first_byte & RESERVED_BITS) {
        return "a frame has a reserved bit set";
    }
    if (header->is_masked != source->expects_mask) {
        return header->is_masked ? "a frame from the server is masked" : "a frame from the client is not masked";
    }
    if (header->payload_size > INT64_MAX) {
        return "a frame's length has its highest bit set";
    }
    if (opcode > TJS_OPCODE_PONG || (opcode > TJS_OPCODE_BINARY && opcode < TJS_OPCODE_CLOSE)) {
        return "a frame has a reserved opcode";
    }
    source->bytes_left = header->payload_size;
    source->kind = opcode == TJS_OPCODE_CONTINUATION ? source->message_kind : (TJSOpcode)opcode;
    if (opcode >= TJS_OPCODE_CLOSE) {
        return !is_final || header->payload_size > TJS_MAX_CONTROL_SIZE ? "a control frame is fragmented or too long"
                                                                        : NULL;
    }
    if ((opcode == TJS_OPCODE_CONTINUATION) == (source->message_kind == TJS_OPCODE_CONTINUATION)) {
        return opcode == TJS_OPCODE_CONTINUATION ? "a fragment continues no message" : "a message interrupts another";
    }
    source->message_kind = is_final ? TJS_OPCODE_CONTINUATION : source->kind;
    return NULL;
}

static TJSFrameResult wait_for_input(const TJSSocket *socket) {
    return socket->is_input_ended ? TJS_FRAME_CLOSED : TJS_FRAME_AGAIN;
}

TJSFrameResult tjs_codec_receive(TJSFrameSource *source, TJSSocket *socket, TJSFramePart *part) {
    TJSByteQueue *input = &socket->input;
    TJSFrameHeader *header = &source->header;
    if (source->bytes_left == 0) {
        size_t header_size;
        while (tjs_queue_size(input) == 0 ||
               !(header_size = tjs_codec_parse_header(tjs_queue_front(input), tjs_queue_size(input), header))) {
            if (!tjs_socket_fill(socket)) {
                return wait_for_input(socket);
            }
        }
        input->start += header_size;
        if ((source->problem = begin_frame(source))) {
            return TJS_FRAME_INVALID;
        }
    }
    if (source->bytes_left > 0 && tjs_queue_size(input) == 0 && !tjs_socket_fill(socket)) {
        return wait_for_input(socket);
    }
    uint8_t *data = tjs_queue_front(input);
    size_t size = tjs_queue_size(input) < source->bytes_left ? tjs_queue_size(input) : (size_t)source->bytes_left;
    uint64_t offset = header->payload_size - source->bytes_left;
    if (header->is_masked) {
        apply_mask(data, data, size, header->mask, offset);
    }
    input->start += size;
    source->bytes_left -= size;
    *part = (TJSFramePart){data, size, offset, source->bytes_left, source->kind, header->first_byte & FINAL_BIT};
    return TJS_FRAME_PART;
}

static const uint8_t *next_mask(TJSFrameSource *source) {
    if (source->randomness_left == 0) {
        if (uv_random(NULL, NULL, source->randomness, sizeof source->randomness, 0, NULL) < 0) {
            return NULL;
        }
        source->randomness_left = sizeof source->randomness;
    }
    source->randomness_left -= MASK_SIZE;
    return source->randomness + source->randomness_left;
}

bool tjs_codec_queue(TJSFrameSource *source, TJSSocket *socket, TJSOpcode opcode, const uint8_t *bytes, size_t size) {
    const uint8_t *mask = source->adds_mask ? next_mask(source) : NULL;
    size_t digit_count = size > UINT16_MAX ? 8 : (size >= SIZE_OF_16_BITS ? 2 : 0);
    size_t header_size = 2 + digit_count + (mask ? MASK_SIZE : 0);
    uint8_t *frame = mask || !source->adds_mask ? tjs_socket_extend(socket, header_size + size) : NULL;
    if (!frame) {
        return false;
    }
    size_t short_size = digit_count == 8 ? SIZE_OF_64_BITS : (digit_count == 2 ? SIZE_OF_16_BITS : size);
    frame[0] = (uint8_t)(FINAL_BIT | opcode);
    frame[1] = (uint8_t)(short_size | (mask ? MASK_BIT : 0));
    for (size_t i = 0; i < digit_count; i++) {
        frame[2 + i] = (uint8_t)((uint64_t)size >> 8 * (digit_count - 1 - i));
    }
    if (mask) {
        memcpy(frame + header_size - MASK_SIZE, mask, MASK_SIZE);
        apply_mask(frame + header_size, bytes, size, mask, 0);
    } else if (size > 0) {
        memcpy(frame + header_size, bytes, size);
    }
    return true;
}
