/* A fuzz target is one function and the inputs that it starts from. An input that once found a fault stays a seed. */
#ifndef TESTS_FUZZ_TARGET_H
#define TESTS_FUZZ_TARGET_H

#include "support/host.h"

typedef struct Seed {
    const char *data;
    size_t size;
} Seed;

/* Versions of clang-format lay this out differently. */
/* clang-format off */
#define SEED(text) {(text), sizeof(text) - 1}
/* clang-format on */

typedef struct Target {
    const char *name;
    /* A NUL follows the bytes. It uses CHECK() for what must hold of any input. */
    void (*run)(char *data, size_t size);
    const Seed *seeds; /* ends with a zeroed one */
} Target;

extern const Target url_target, decoder_target, source_target, settings_target, import_map_target, module_target,
    server_target, frames_target, response_target, handshake_target;

/* An exact copy with no NUL after it, so that reading past the end shows. For free(). */
char *copy_exactly(const char *data, size_t size);

/* Ends `*text` at its first line feed, and moves it past that. Returns the line. */
char *take_line(char **text);

#endif
