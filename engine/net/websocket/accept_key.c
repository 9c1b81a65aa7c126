/* The handshake's SHA-1, which guards nothing and always hashes 60 bytes. With it a server needs no libcrypto. */
#include "base/base64.h"
#include "net/websocket/websocket.h"

#include <string.h>

#define KEY_LENGTH 24
#define BLOCK_SIZE 64
#define ROUND_COUNT 80
#define STATE_WORDS 5

static uint32_t rotate(uint32_t word, unsigned count) {
    return word << count | word >> (32 - count);
}

static uint32_t mix(size_t round, uint32_t b, uint32_t c, uint32_t d) {
    switch (round / 20) {
    case 0:
        return ((b & c) | (~b & d)) + 0x5a827999;
    case 1:
        return (b ^ c ^ d) + 0x6ed9eba1;
    case 2:
        return ((b & c) | (b & d) | (c & d)) + 0x8f1bbcdc;
    default:
        return (b ^ c ^ d) + 0xca62c1d6;
    }
}

static void hash_block(uint32_t state[STATE_WORDS], const uint8_t *block) {
    uint32_t schedule[ROUND_COUNT] = {0};
    for (size_t i = 0; i < BLOCK_SIZE; i++) {
        schedule[i / 4] = schedule[i / 4] << 8 | block[i];
    }
    for (size_t i = BLOCK_SIZE / 4; i < ROUND_COUNT; i++) {
        schedule[i] = rotate(schedule[i - 3] ^ schedule[i - 8] ^ schedule[i - 14] ^ schedule[i - 16], 1);
    }
    uint32_t words[STATE_WORDS];
    memcpy(words, state, sizeof words);
    for (size_t i = 0; i < ROUND_COUNT; i++) {
        uint32_t next = rotate(words[0], 5) + mix(i, words[1], words[2], words[3]) + words[4] + schedule[i];
        words[4] = words[3];
        words[3] = words[2];
        words[2] = rotate(words[1], 30);
        words[1] = words[0];
        words[0] = next;
    }
    for (size_t i = 0; i < STATE_WORDS; i++) {
        state[i] += words[i];
    }
}

void tjs_websocket_accept_key(const char *key, char accept[TJS_ACCEPT_KEY_SIZE]) {
    static const char suffix[] = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";
    size_t length = KEY_LENGTH + strlen(suffix);
    uint8_t padded[2 * BLOCK_SIZE] = {0};
    memcpy(padded, key, KEY_LENGTH);
    memcpy(padded + KEY_LENGTH, suffix, sizeof suffix);
    padded[length] = 0x80;
    padded[sizeof padded - 2] = (uint8_t)(8 * length >> 8);
    padded[sizeof padded - 1] = (uint8_t)(8 * length);

    uint32_t state[STATE_WORDS] = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0};
    hash_block(state, padded);
    hash_block(state, padded + BLOCK_SIZE);
    uint8_t digest[4 * STATE_WORDS];
    for (size_t i = 0; i < sizeof digest; i++) {
        digest[i] = (uint8_t)(state[i / 4] >> (24 - 8 * (i % 4)));
    }
    tjs_base64_encode(accept, digest, sizeof digest);
}
