/*
 * What the implementation of an interface file works with. The header that txiki-bindgen writes includes this one.
 *
 * One rule covers every type: arguments are borrowed until the call ends; results are copied, or handed over with an
 * explicit release function; an instance is never consumed by being passed.
 *
 * A function here belongs to the runtime's thread unless it says "any thread". One that takes a TJSCall belongs to the
 * thread that runs the call.
 */
#ifndef TXIKI_BINDINGS_H
#define TXIKI_BINDINGS_H

#include <txiki.h>

#include <string.h>

#if defined(__GNUC__)
#define TJS_PRINTF(format_index, first_index) __attribute__((format(printf, format_index, first_index)))
#define TJS_NODISCARD __attribute__((warn_unused_result))
#else
#define TJS_PRINTF(format_index, first_index)
#define TJS_NODISCARD
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Strings and buffers ---- */

/* UTF-8 that may contain NULs. One from a script is valid UTF-8 and is followed by a NUL; a result needs none. */
typedef struct TJSString {
    const char *data;
    size_t length;
} TJSString;

/* Points at NUL-terminated text, without a copy. NULL is the empty string. */
static inline TJSString TJS_String(const char *text) {
    TJSString string = {text ? text : "", text ? strlen(text) : 0};
    return string;
}

typedef void TJSReleaseCallback(void *pointer);

/*
 * `length` counts elements. From a script, `data` is the script's own memory and is never NULL.
 *
 * Towards a script the elements are copied, unless `release` is set: then the memory is handed over, and
 * `release(owner)`, or `release(data)` when `owner` is NULL, is called once nothing uses it.
 */
#define TJS_DECLARE_BUFFER(name, pointer)                                                                              \
    typedef struct name {                                                                                              \
        pointer data; /* NOLINT(bugprone-macro-parentheses): it is a type */                                           \
        size_t length;                                                                                                 \
        TJSReleaseCallback *release;                                                                                   \
        void *owner;                                                                                                   \
    } name

TJS_DECLARE_BUFFER(TJSBytes, uint8_t *); /* ArrayBuffer, Uint8Array, Uint8ClampedArray, DataView, ArrayBufferView */
TJS_DECLARE_BUFFER(TJSInt8Array, int8_t *);
TJS_DECLARE_BUFFER(TJSInt16Array, int16_t *);
TJS_DECLARE_BUFFER(TJSUint16Array, uint16_t *);
TJS_DECLARE_BUFFER(TJSInt32Array, int32_t *);
TJS_DECLARE_BUFFER(TJSUint32Array, uint32_t *);
TJS_DECLARE_BUFFER(TJSBigInt64Array, int64_t *);
TJS_DECLARE_BUFFER(TJSBigUint64Array, uint64_t *);
TJS_DECLARE_BUFFER(TJSFloat32Array, float *);
TJS_DECLARE_BUFFER(TJSFloat64Array, double *);

/* ---- Calls ---- */

/* The first parameter of every function that the host implements. Valid until that function returns. */
typedef struct TJSCall TJSCall;

/* In a @worker function, use the runtime only with functions that allow any thread. */
TJS_EXTERN TJSRuntime *TJS_GetCallRuntime(TJSCall *call);

/* The `user` that NAME_register() or NAME_exports() was given. */
TJS_EXTERN void *TJS_GetModuleData(TJSCall *call);

/*
 * Makes the call throw, or its promise reject. What the function then returns is ignored, and nothing in it is handed
 * over. The first failure of a call is the one that counts.
 *
 * `name` is a standard error class ("TypeError", "RangeError"...), NULL for Error, or any other text for an Error of
 * that name. `code`, unless NULL, becomes the error's `code` property. All three are copied.
 */
TJS_EXTERN void TJS_Fail(TJSCall *call, const char *name, const char *code, const char *format, ...) TJS_PRINTF(4, 5);

TJS_EXTERN void TJS_FailOutOfMemory(TJSCall *call);

/* Fails with the context's pending exception, such as that of TJS_CheckPermission(). Not in a @worker function. */
TJS_EXTERN void TJS_FailWithException(TJSCall *call);

/*
 * True after any failure, including an allocation that failed and a callback that threw. After the last of these alone,
 * the function's result is still taken over, and dropped.
 */
TJS_EXTERN bool TJS_HasFailed(TJSCall *call);

/* For a long @worker function: true once nobody waits for its result, as when the runtime is being freed. */
TJS_EXTERN bool TJS_IsCancelled(TJSCall *call);

/* ---- Memory for results. It lasts until the result has been copied; without memory, the call fails. ---- */

/* `count` zeroed elements of `size` bytes, or NULL. */
TJS_EXTERN void *TJS_Alloc(TJSCall *call, size_t count, size_t size);

TJS_EXTERN TJSString TJS_CopyString(TJSCall *call, const char *data, size_t length);
TJS_EXTERN TJSString TJS_Format(TJSCall *call, const char *format, ...) TJS_PRINTF(2, 3);

/* Calls `release(pointer)` when the call ends, failed or not. False without memory: it has then been called already. */
TJS_EXTERN bool TJS_Defer(TJSCall *call, TJSReleaseCallback *release, void *pointer);

/* ---- Callbacks. The generated header has the functions that call each type of callback. ---- */

/* A script's function. Like every argument it is borrowed, unless it is retained or attached. */
typedef struct TJSCallback TJSCallback;

/* Keeps `callback` and its function until TJS_ReleaseCallback(), and returns it. NULL gives NULL. Any thread. */
TJS_EXTERN TJSCallback *TJS_RetainCallback(TJSCallback *callback);

/*
 * A new handle for the same function, kept on behalf of `owner`: the call's `self`, the object that it returns, or any
 * other. The function lives no longer than that object, so a cycle through it is collected. Release the handle as
 * usual, in the finalizer at the latest. NULL for NULL, and without memory, which fails the call. Not in a @worker.
 */
TJS_EXTERN TJS_NODISCARD TJSCallback *TJS_AttachCallback(TJSCall *call, TJSCallback *callback, const void *owner);

/* Any thread, also after the runtime has been freed. Calls that were posted before it are still made. */
TJS_EXTERN void TJS_ReleaseCallback(TJSCallback *callback);

/* Whether TJS_Run() waits for the callback to be released, and its owner is kept until then. Default: false. */
TJS_EXTERN void TJS_SetCallbackKeepAlive(TJSCallback *callback, bool keep_alive);

/* Whether both stand for the same function. */
TJS_EXTERN bool TJS_IsSameCallback(const TJSCallback *first, const TJSCallback *second);

/* Holds what the result of a callback points to, when another thread waited for it. */
typedef struct TJSStorage TJSStorage;

TJS_EXTERN void TJS_FreeStorage(TJSStorage *storage); /* any thread */

/* ---- Promises ---- */

/*
 * The last parameter of a function that returns Promise<T>. Settle it exactly once, with the function's generated
 * NAME_resolve() or with TJS_Reject(): that ends the call and frees the handle. Failing the TJSCall counts as settling.
 * A callback that throws does not: it rejects the script's promise, and the handle is still to be settled.
 */
typedef struct TJSPromise TJSPromise;

/* As TJS_Fail(). Any thread, also after the runtime has been freed. */
TJS_EXTERN void TJS_Reject(TJSPromise *promise, const char *name, const char *code, const char *format, ...)
    TJS_PRINTF(4, 5);

/* Whether TJS_Run() waits for the promise. Default: true. */
TJS_EXTERN void TJS_SetPromiseKeepAlive(TJSPromise *promise, bool keep_alive);

/* ---- Cancellation ---- */

/* An AbortSignal, valid until the call ends. It is also aborted when the runtime is freed. */
typedef struct TJSAbortSignal TJSAbortSignal;

/* Any thread. False for NULL, which is an optional signal that was left out. */
TJS_EXTERN bool TJS_IsAborted(const TJSAbortSignal *signal);

typedef void TJSAbortCallback(void *user);

/*
 * Has the runtime's thread call `callback` when the signal aborts, unless the promise was settled before. Settling
 * from another thread waits for a callback that is running. Does nothing for NULL. Not in a @worker function.
 */
TJS_EXTERN void TJS_SetAbortCallback(TJSAbortSignal *signal, TJSAbortCallback *callback, void *user);

#ifdef __cplusplus
}
#endif

#endif
