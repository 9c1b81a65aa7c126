#include "native/sockets_shared.h"

#include <stdlib.h>

static bool init_list(TJSRuntime *runtime, void *list) {
    (void)runtime;
    tjs_list_init(list);
    return true;
}

/* Listeners are only released here, and freed later, so no finalizer changes the list meanwhile. */
static void cancel_origin(TJSRuntime *runtime, void *state, const TJSOrigin *origin) {
    (void)runtime;
    TJSLink *list = state;
    for (TJSLink *link = list->next; link != list; link = link->next) {
        TJSWatched *watched = TJS_CONTAINER_OF(link, TJSWatched, link);
        if (watched->origin == origin) {
            tjs_watched_close(watched);
        }
    }
}

static const TJSPartType watched_part = {.size = sizeof(TJSLink), .init = init_list, .cancel = cancel_origin};

void *tjs_watched_new(TJSCall *call, size_t size, void (*stop)(TJSWatched *watched)) {
    TJSRuntime *runtime = TJS_GetCallRuntime(call);
    TJSLink *list = TJS_HasFailed(call) ? NULL : tjs_part(runtime, &watched_part);
    TJSWatched *watched = list ? calloc(1, size) : NULL;
    if (!watched) {
        TJS_FailOutOfMemory(call);
        return NULL;
    }
    watched->origin = tjs_origin_current(runtime);
    watched->stop = stop;
    tjs_list_append(list, &watched->link);
    return watched;
}

void tjs_watched_listen(TJSWatched *watched, TJSCallback *first, TJSCallback *second, TJSCallback *third) {
    TJSCallback *listeners[TJS_MAX_LISTENERS] = {first, second, third};
    for (size_t i = 0; i < TJS_MAX_LISTENERS; i++) {
        TJS_ReleaseCallback(watched->listeners[i]);
        watched->listeners[i] = TJS_RetainCallback(listeners[i]);
    }
}

void tjs_watched_disown(TJSWatched *watched) {
    tjs_origin_release(watched->origin);
    watched->origin = NULL;
}

void tjs_watched_close(TJSWatched *watched) {
    watched->stop(watched);
    tjs_watched_listen(watched, NULL, NULL, NULL);
}

void tjs_watched_free(TJSWatched *watched) {
    tjs_watched_close(watched);
    tjs_list_remove(&watched->link);
    tjs_origin_release(watched->origin);
    free(watched);
}

tjs_sockets_OptionalFailure tjs_describe_failure(const TJSSocketError *error) {
    if (!error) {
        return (tjs_sockets_OptionalFailure){0};
    }
    /* uv_err_name() would leak the name of an error that it does not know. */
    const char *code_name = "";
#define NAME_IF_SAME(name, text) code_name = error->code == UV_##name ? #name : code_name;
    UV_ERRNO_MAP(NAME_IF_SAME)
#undef NAME_IF_SAME
    tjs_sockets_Failure failure = {error->code, TJS_String(code_name), TJS_String(error->message), error->is_denied};
    return (tjs_sockets_OptionalFailure){.has_value = true, .value = failure};
}
