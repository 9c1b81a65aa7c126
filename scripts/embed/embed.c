/*
 * txiki_embed NAME SOURCE OUTPUT [NAME SOURCE OUTPUT...]
 *
 * Compiles scripts to bytecode. It is built from the engine that the library links, since bytecode suits no other.
 */
#include <quickjs.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static char *read_file(const char *path, size_t *length) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return NULL;
    }
    long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    char *text = size >= 0 && fseek(file, 0, SEEK_SET) == 0 ? calloc((size_t)size + 1, 1) : NULL;
    if (text) {
        *length = fread(text, 1, (size_t)size, file);
    }
    fclose(file);
    return text;
}

static bool write_file(const char *path, const uint8_t *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    if (!file) {
        return false;
    }
    bool is_written = fwrite(bytes, 1, size, file) == size;
    return fclose(file) == 0 && is_written;
}

static void print_exception(JSContext *ctx, const char *name) {
    JSValue error = JS_GetException(ctx);
    const char *message = JS_ToCString(ctx, error);
    fprintf(stderr, "%s: %s\n", name, message ? message : "cannot compile");
    JS_FreeCString(ctx, message);
    JS_FreeValue(ctx, error);
}

static bool compile(JSContext *ctx, const char *name, const char *source_path, const char *output_path) {
    size_t length = 0;
    char *source = read_file(source_path, &length);
    if (!source) {
        perror(source_path);
        return false;
    }
    JSValue code = JS_Eval(ctx, source, length, name, JS_EVAL_FLAG_COMPILE_ONLY | JS_EVAL_FLAG_STRICT);
    free(source);

    size_t size = 0;
    uint8_t *bytecode = NULL;
    if (!JS_IsException(code)) {
        bytecode = JS_WriteObject(ctx, &size, code, JS_WRITE_OBJ_BYTECODE | JS_WRITE_OBJ_STRIP_SOURCE);
    }
    bool is_written = bytecode && write_file(output_path, bytecode, size);
    if (!bytecode) {
        print_exception(ctx, name);
    } else if (!is_written) {
        perror(output_path);
    }
    js_free(ctx, bytecode);
    JS_FreeValue(ctx, code);
    return is_written;
}

int main(int argc, char **argv) {
    JSRuntime *engine = JS_NewRuntime();
    JSContext *ctx = engine ? JS_NewContext(engine) : NULL;
    if (!ctx) {
        fputs("txiki_embed: out of memory\n", stderr);
        return 1;
    }
    bool is_ok = true;
    for (int i = 1; is_ok && i + 2 < argc; i += 3) {
        is_ok = compile(ctx, argv[i], argv[i + 1], argv[i + 2]);
    }
    JS_FreeContext(ctx);
    JS_FreeRuntime(engine);
    return is_ok ? 0 : 1;
}
