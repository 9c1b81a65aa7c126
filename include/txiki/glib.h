/* Runs a runtime on a GLib main loop, as GTK and GStreamer use. Needs glib-2.0 2.36 or later. */
#ifndef TXIKI_GLIB_H
#define TXIKI_GLIB_H

#include <glib.h>
#include <txiki.h>

typedef struct TJSGSource {
    GSource base;
    TJSRuntime *runtime;
    GPollFD watched;
    /*
     * GLib never dispatches a source while one of higher priority is ready. So after a turn that leaves work due, this
     * one sits out an iteration, in which GTK can draw.
     */
    gboolean is_yielding;
} TJSGSource;

static inline gboolean tjs_gsource_prepare(GSource *source, gint *timeout) {
    TJSGSource *self = (TJSGSource *)source;
    *timeout = self->is_yielding ? 0 : TJS_GetPollTimeout(self->runtime);
    return !self->is_yielding && *timeout == 0;
}

static inline gboolean tjs_gsource_check(GSource *source) {
    TJSGSource *self = (TJSGSource *)source;
    if (self->is_yielding) {
        self->is_yielding = FALSE;
        return FALSE;
    }
    return self->watched.revents != 0 || TJS_GetPollTimeout(self->runtime) == 0;
}

static inline gboolean tjs_gsource_dispatch(GSource *source, GSourceFunc callback, gpointer user) {
    TJSGSource *self = (TJSGSource *)source;
    gboolean has_work = TJS_Poll(self->runtime) != 0;
    self->is_yielding = TJS_GetPollTimeout(self->runtime) == 0;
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
    TJSGSource *self = (TJSGSource *)source;
    self->runtime = runtime;
    self->watched.fd = descriptor;
    self->watched.events = G_IO_IN;
    g_source_set_name(source, "libtxiki");
    g_source_set_can_recurse(source, TRUE); /* so that timers go on under a script's modal dialog */
    g_source_add_poll(source, &self->watched);
    return source;
}

#endif
