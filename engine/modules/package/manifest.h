/* app.json. */
#ifndef TJS_MODULES_MANIFEST_H
#define TJS_MODULES_MANIFEST_H

#include "modules/common/support.h"

#define TJS_MANIFEST_NAME "app.json"

typedef struct TJSManifest {
    JSValue json;
    char *main; /* a path below the app's root */
} TJSManifest;

/* Parses and checks it; `name` is for messages. Free it even when this throws. */
int tjs_manifest_parse(JSContext *ctx, const TJSContent *bytes, const char *name, TJSManifest *manifest);

/* The same for the manifest of an app folder. */
int tjs_manifest_read(JSContext *ctx, const char *folder, size_t max_size, TJSManifest *manifest);

/* Gives it a new `build`, and writes it out as text. */
int tjs_manifest_stamp(JSContext *ctx, const TJSManifest *manifest, TJSContent *text);

void tjs_manifest_free(JSContext *ctx, TJSManifest *manifest);

#endif
