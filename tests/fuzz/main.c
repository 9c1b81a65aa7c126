/* fuzz --TARGET CORPUS_FOLDER [libFuzzer's options], or with a file in place of the folder to run one input. */
#include "fuzz/target.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const Target *const targets[] = {&url_target,        &decoder_target,  &source_target, &settings_target,
                                        &import_map_target, &module_target,   &server_target, &frames_target,
                                        &response_target,   &handshake_target};
static const Target *target;

char *copy_exactly(const char *data, size_t size) {
    return memcpy(malloc(size), data, size);
}

char *take_line(char **text) {
    char *line = *text;
    *text += strcspn(line, "\n");
    if (**text) {
        *(*text)++ = '\0';
    }
    return line;
}

static void write_seeds(const char *folder) {
    mkdir(folder, 0700);
    for (const Seed *seed = target->seeds; seed->data; seed++) {
        char path[1024];
        snprintf(path, sizeof path, "%s/seed-%d", folder, (int)(seed - target->seeds));
        FILE *file = fopen(path, "wb");
        if (file) {
            CHECK(fwrite(seed->data, 1, seed->size, file) == seed->size && fclose(file) == 0);
        }
    }
}

int LLVMFuzzerInitialize(const int *argc, char ***argv) {
    for (size_t i = 0; i < sizeof targets / sizeof(Target *) && *argc > 2; i++) {
        if (strncmp((*argv)[1], "--", 2) == 0 && strcmp((*argv)[1] + 2, targets[i]->name) == 0) {
            target = targets[i];
            write_seeds((*argv)[2]);
            return 0;
        }
    }
    fprintf(stderr, "usage: %s --TARGET CORPUS_FOLDER [-max_total_time=SECONDS]\n", (*argv)[0]);
    exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *copy = memcpy(calloc(size + 1, 1), data, size);
    target->run(copy, size);
    free(copy);
    if (check_failure_count() > 0) {
        abort(); /* which makes libFuzzer save the input */
    }
    return 0;
}
