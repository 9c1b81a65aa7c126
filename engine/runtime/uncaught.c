/* Where an error goes when no script catches it: to the scripts' hook, to the host's callback, or into a queue. */
#include "runtime/state.h"

#include <stdlib.h>
#include <string.h>

/* For a host that polls and never takes them. Later ones go to the log. */
#define MOST_KEPT_ERRORS 64

typedef struct KeptError {
    TJSLink link;
    TJSThrown thrown;
} KeptError;

void tjs_free_thrown(JSContext *ctx, TJSThrown thrown) {
    JS_FreeValue(ctx, thrown.value);
    tjs_origin_release(thrown.origin);
}

static TJSThrown copy_thrown(JSContext *ctx, JSValueConst value, TJSOrigin *origin) {
    return (TJSThrown){JS_DupValue(ctx, value), tjs_origin_retain(origin)};
}

static void set_last_thrown(TJSRuntime *runtime, TJSThrown thrown) {
    TJSUncaught *uncaught = &runtime->uncaught;
    TJSThrown previous = uncaught->last_thrown;
    uncaught->last_thrown = thrown;
    uncaught->last_thrown_turn = runtime->turn;
    uncaught->last_thrown_depth = runtime->entry_depth;
    tjs_free_thrown(runtime->ctx, previous);
}

static bool is_last_thrown(TJSRuntime *runtime, JSValueConst value) {
    const TJSThrown *last = &runtime->uncaught.last_thrown;
    return last->origin && JS_IsSameValue(runtime->ctx, last->value, value);
}

void tjs_note_exception(TJSRuntime *runtime, TJSOrigin *origin) {
    JSContext *ctx = runtime->ctx;
    const TJSUncaught *uncaught = &runtime->uncaught;
    JSValue value = JS_GetException(ctx);
    bool is_from_inner_entry = uncaught->last_thrown_turn == runtime->turn &&
                               uncaught->last_thrown_depth > runtime->entry_depth && is_last_thrown(runtime, value);
    if (!is_from_inner_entry) {
        set_last_thrown(runtime, copy_thrown(ctx, value, origin));
    }
    JS_Throw(ctx, value);
}

TJSThrown tjs_take_thrown(TJSRuntime *runtime) {
    TJSThrown thrown = {JS_HasException(runtime->ctx) ? JS_GetException(runtime->ctx) : JS_NULL, NULL};
    if (is_last_thrown(runtime, thrown.value)) {
        thrown.origin = tjs_origin_retain(runtime->uncaught.last_thrown.origin);
    }
    set_last_thrown(runtime, (TJSThrown){JS_UNDEFINED, NULL});
    return thrown;
}

static void keep(TJSRuntime *runtime, const TJSThrown *thrown, const TJSError *error) {
    TJSUncaught *uncaught = &runtime->uncaught;
    KeptError *kept = uncaught->kept_count < MOST_KEPT_ERRORS ? malloc(sizeof *kept) : NULL;
    if (kept) {
        kept->thrown = copy_thrown(runtime->ctx, thrown->value, thrown->origin);
        tjs_list_append(&uncaught->kept, &kept->link);
        uncaught->kept_count++;
        return;
    }
    char *text = TJS_FormatError(error, NULL, 0);
    if (text) {
        tjs_log(runtime, TJS_LOG_ERROR, text, strlen(text));
    }
    TJS_FreeString(text);
}

bool tjs_throw_kept(TJSRuntime *runtime) {
    TJSLink *link = tjs_list_shift(&runtime->uncaught.kept);
    if (!link) {
        return false;
    }
    KeptError *kept = TJS_CONTAINER_OF(link, KeptError, link);
    runtime->uncaught.kept_count--;
    JS_Throw(runtime->ctx, JS_DupValue(runtime->ctx, kept->thrown.value));
    set_last_thrown(runtime, kept->thrown);
    free(kept);
    return true;
}

static bool offer_to_scripts(TJSRuntime *runtime, const TJSThrown *thrown, JSValueConst promise,
                             const TJSError *error) {
    JSContext *ctx = runtime->ctx;
    TJSUncaught *uncaught = &runtime->uncaught;
    if (JS_IsUndefined(uncaught->hook) || uncaught->is_in_hook || JS_IsUncatchableError(thrown->value)) {
        return false;
    }
    uncaught->is_in_hook = true;
    TJSEntry entry;
    tjs_enter(runtime, &entry, NULL);
    JSValue filename = JS_NewString(ctx, error->filename);
    JSValueConst arguments[] = {thrown->value, promise, filename, JS_NewInt32(ctx, error->line_num),
                                JS_NewInt32(ctx, error->col_num)};
    JSValue result = JS_IsException(filename)
                         ? JS_EXCEPTION
                         : JS_Call(ctx, uncaught->hook, JS_UNDEFINED, TJS_COUNT_OF(arguments), arguments);
    JS_FreeValue(ctx, filename);
    result = tjs_leave(runtime, &entry, result);
    if (JS_IsException(result)) {
        tjs_report_exception(runtime);
    }
    uncaught->is_in_hook = false;
    bool is_dealt_with = JS_IsBool(result) && JS_ToBool(ctx, result);
    JS_FreeValue(ctx, result);
    return is_dealt_with;
}

void tjs_report(TJSRuntime *runtime, const TJSThrown *thrown, JSValueConst promise) {
    const TJSUncaught *uncaught = &runtime->uncaught;
    TJSError *error = tjs_error_new(runtime, thrown->value, thrown->origin);
    if (!offer_to_scripts(runtime, thrown, promise, error)) {
        bool has_own_handler = !JS_IsUndefined(promise) && uncaught->on_rejection.callback;
        TJSErrorHandler handler = has_own_handler ? uncaught->on_rejection : uncaught->on_error;
        bool may_continue = handler.callback && handler.callback(runtime, error, thrown->value, handler.user);
        tjs_resume_exception(runtime->ctx, JS_UNINITIALIZED);
        if (!may_continue) {
            keep(runtime, thrown, error);
        }
    }
    TJS_FreeError(error);
}

void tjs_report_exception(TJSRuntime *runtime) {
    TJSThrown thrown = tjs_take_thrown(runtime);
    if (!thrown.origin) {
        thrown.origin = tjs_origin_current(runtime);
    }
    bool is_abort = JS_IsUncatchableError(thrown.value);
    if (is_abort && thrown.origin) {
        thrown.origin->aborted_turn = runtime->turn;
    }
    if (runtime->entry && !JS_IsUndefined(runtime->entry->abort_error)) {
        /* The entry around this one is ending too, with an error of its own. */
    } else if (is_abort && thrown.origin && thrown.origin->watch) {
        tjs_watch_fail(thrown.origin->watch, thrown.value);
    } else {
        tjs_report(runtime, &thrown, JS_UNDEFINED);
    }
    tjs_free_thrown(runtime->ctx, thrown);
}

TJSError *TJS_TakeError(TJSRuntime *runtime) {
    if (!JS_HasException(runtime->ctx) && !tjs_throw_kept(runtime)) {
        return NULL;
    }
    TJSThrown thrown = tjs_take_thrown(runtime);
    TJSError *error = tjs_error_new(runtime, thrown.value, thrown.origin);
    tjs_free_thrown(runtime->ctx, thrown);
    return error;
}

void tjs_set_error_hook(TJSRuntime *runtime, JSValueConst hook) {
    JS_FreeValue(runtime->ctx, runtime->uncaught.hook);
    runtime->uncaught.hook = JS_DupValue(runtime->ctx, hook);
}

void TJS_SetUncaughtErrorCallback(TJSRuntime *runtime, TJSErrorCallback *callback, void *user) {
    runtime->uncaught.on_error = (TJSErrorHandler){callback, user};
}

void TJS_SetUnhandledRejectionCallback(TJSRuntime *runtime, TJSErrorCallback *callback, void *user) {
    runtime->uncaught.on_rejection = (TJSErrorHandler){callback, user};
}

void tjs_uncaught_free(TJSRuntime *runtime) {
    while (tjs_throw_kept(runtime)) {
    }
    tjs_free_thrown(runtime->ctx, tjs_take_thrown(runtime));
    tjs_set_error_hook(runtime, JS_UNDEFINED);
}
