/* Runs a runtime on a GLib main loop, as GTK and GStreamer use. Needs glib-2.0 2.36 or later. */
#ifndef TXIKI_GLIB_H
#define TXIKI_GLIB_H

#include <glib.h>
#include <txiki.h>

typedef struct TJSGSource {
    GSource base;
    TJSRuntime *runtime;
} TJSGSource;

static inline gboolean tjs_gsource_prepare(GSource *source, gint *timeout) {
    *timeout = TJS_GetPollTimeout(((TJSGSource *)source)->runtime);
    return *timeout == 0;
}

/* GLib itself dispatches the source when its descriptor is readable. */
static inline gboolean tjs_gsource_check(GSource *source) {
    return TJS_GetPollTimeout(((TJSGSource *)source)->runtime) == 0;
}

static inline gboolean tjs_gsource_dispatch(GSource *source, GSourceFunc callback, gpointer user) {
    gboolean has_work = TJS_Poll(((TJSGSource *)source)->runtime) != 0;
    return callback && !has_work ? callback(user) : G_SOURCE_CONTINUE;
}

/*
 * A source that does the runtime's work, to g_source_attach() to the context of the runtime's thread. Call
 * g_source_destroy() before TJS_FreeRuntime(). Its callback is optional, and runs after each turn that leaves nothing
 * pending. NULL when the process has no descriptor left for the runtime's loop.
 */
static inline GSource *TJS_NewGSource(TJSRuntime *runtime) {
    static GSourceFuncs functions = {tjs_gsource_prepare, tjs_gsource_check, tjs_gsource_dispatch, NULL, NULL, NULL};
    int descriptor = TJS_GetPollFd(runtime);
    if (descriptor < 0) {
        return NULL;
    }
    GSource *source = g_source_new(&functions, sizeof(TJSGSource));
    ((TJSGSource *)source)->runtime = runtime;
    g_source_set_name(source, "libtxiki");
    g_source_set_can_recurse(source, TRUE); /* so that timers go on under a script's modal dialog */
    g_source_add_unix_fd(source, descriptor, G_IO_IN);
    return source;
}

#endif
