/*
 * Finds a module's imports without compiling it, so that they can be downloaded ahead. Only a forecast: the engine's
 * parser decides what is really imported, and an import that the scan misses is loaded late.
 */
#ifndef TJS_MODULES_SCAN_H
#define TJS_MODULES_SCAN_H

#include <stdbool.h>
#include <stddef.h>

/* The strings are slices of the text, without their quotes. */
typedef struct TJSScannedImport {
    const char *specifier;
    size_t specifier_length;
    const char *type; /* of the `type` attribute, or NULL */
    size_t type_length;
    const char *statement; /* its `import` or `export` keyword */
    bool is_dynamic;
} TJSScannedImport;

/* Returns false to end the scan. */
typedef bool TJSScanCallback(const TJSScannedImport *import, void *user);

/* `text` has a NUL after its `size` bytes. */
void tjs_scan_imports(const char *text, size_t size, TJSScanCallback *callback, void *user);

#endif
