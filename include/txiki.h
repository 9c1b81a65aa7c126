/*
 * libtxiki: a JavaScript runtime for native apps.
 *
 * Values are the engine's JSValues, and all of <quickjs.h> works on TJS_GetJSContext(). The runtime keeps the
 * engine's opaque pointers, interrupt handler, rejection tracker and module loader for itself.
 *
 * Throughout:
 * - A runtime belongs to one thread at a time, unless a declaration says "any thread".
 * - Arguments are borrowed. A returned JSValue is the caller's, to free with JS_FreeValue().
 * - JS_EXCEPTION or -1 means that TJS_TakeError() has the reason, unless the declaration says otherwise.
 * - An options pointer may be NULL, and a zeroed field takes its default. A `version` newer than the library's is
 *   refused.
 * - Text is UTF-8. Freeing NULL does nothing.
 */
#ifndef TXIKI_H
#define TXIKI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <quickjs.h>

#define TJS_VERSION_MAJOR 0
#define TJS_VERSION_MINOR 1
#define TJS_VERSION_PATCH 0

#if defined(__GNUC__)
#define TJS_EXTERN __attribute__((visibility("default")))
#else
#define TJS_EXTERN
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Runtimes ---- */

typedef struct TJSRuntime TJSRuntime;

#define TJS_ALLOW_READ (1u << 0)         /* read files, modules included */
#define TJS_ALLOW_WRITE (1u << 1)        /* create, change and remove files */
#define TJS_ALLOW_NET (1u << 2)          /* connect and listen */
#define TJS_ALLOW_ENV (1u << 3)          /* read and change environment variables */
#define TJS_ALLOW_INSECURE_TLS (1u << 4) /* turn off certificate checks for a request */
#define TJS_ALLOW_ALL 0xffffffffu

#define TJS_RUN_OPTIONS_VERSION 1

typedef struct TJSRunOptions {
    int version;
    uint32_t allow;      /* TJS_ALLOW_* bits. Default: none. */
    size_t mem_limit;    /* Bytes. Default: no limit. */
    size_t stack_size;   /* Bytes. Default: 1 MiB. Always cut to what the calling thread has left. */
    uint64_t timeout_ms; /* For each evaluation, call and callback that has no limit of its own. Default: none. */
} TJSRunOptions;

/* The library's version, as "major.minor.patch". */
TJS_EXTERN const char *TJS_GetVersion(void);

/* A runtime for trusted scripts: everything is allowed. NULL when memory runs out. */
TJS_EXTERN TJSRuntime *TJS_NewRuntime(void);

/* A runtime that allows only what `options` grants. NULL when memory runs out or TJS_CheckRunOptions() objects. */
TJS_EXTERN TJSRuntime *TJS_NewRuntimeOptions(const TJSRunOptions *options);

/* Why TJS_NewRuntimeOptions() refuses `options`, as static text, or NULL when they are fine. */
TJS_EXTERN const char *TJS_CheckRunOptions(const TJSRunOptions *options);

/*
 * Cancels whatever is pending and frees the runtime. Free your JSValues first. Not from inside one of its callbacks.
 * In a forked child that has not used the runtime it does nothing, since the parent still has its connections and
 * files.
 */
TJS_EXTERN void TJS_FreeRuntime(TJSRuntime *runtime);

TJS_EXTERN JSContext *TJS_GetJSContext(TJSRuntime *runtime);
TJS_EXTERN TJSRuntime *TJS_GetRuntime(JSContext *ctx);

/* A pointer of the host's own, in place of JS_SetContextOpaque(). */
TJS_EXTERN void TJS_SetUserData(TJSRuntime *runtime, void *user);
TJS_EXTERN void *TJS_GetUserData(TJSRuntime *runtime);

/* The bytes that count against mem_limit now. */
TJS_EXTERN size_t TJS_GetMemoryUsage(TJSRuntime *runtime);

/* ---- Evaluation ---- */

/* How the text of a snippet is read. A module is always TJS_FORM_SCRIPT. */
typedef enum TJSEvalForm {
    TJS_FORM_SCRIPT,     /* statements; the last one gives the value, and `var` declares a global */
    TJS_FORM_EXPRESSION, /* one expression, so `{a: 1}` is an object */
    TJS_FORM_BODY,       /* a function body: `return` gives the value, and every declaration is local */
} TJSEvalForm;

#define TJS_EVAL_OPTIONS_VERSION 1

typedef struct TJSEvalOptions {
    int version;
    int eval_flags;          /* JS_EVAL_TYPE_MODULE and JS_EVAL_FLAG_STRICT, _ASYNC and _BACKTRACE_BARRIER */
    const char *filename;    /* Shown in errors, and the base of relative imports. Default: "<eval>". */
    int line_num;            /* Of the snippet's first character, from 1. */
    int col_num;             /* The same, in characters. Later lines are not shifted. */
    uint32_t timeout_ms;     /* Default: the runtime's. */
    int form;                /* A TJSEvalForm. */
    const JSValue *this_obj; /* Default: the global object. Not for modules. */
    const JSValue *scopes;   /* Objects whose properties are variables, innermost first. Not for modules. */
    size_t scope_count;
} TJSEvalOptions;

/*
 * Evaluates `length` bytes of `source`, which need no NUL, and returns their value. A module, or a snippet with
 * JS_EVAL_FLAG_ASYNC, gives a promise. May be called from code that another evaluation is running.
 *
 * Without a time limit, promise jobs stay queued for the loop. With one, the snippet's jobs run before the call
 * returns, and if its value is a promise that is still pending, the promise returned rejects at the deadline.
 */
TJS_EXTERN JSValue TJS_Eval(TJSRuntime *runtime, const char *source, size_t length, const TJSEvalOptions *options);

typedef struct TJSSnippet TJSSnippet;

/*
 * Compiles a snippet to run many times; `source` is copied. NULL on a syntax error, or for a module. Of `scopes`,
 * `this_obj` and `scope_count` only the last is read, as a hint: each new count compiles once more.
 */
TJS_EXTERN TJSSnippet *TJS_Compile(TJSRuntime *runtime, const char *source, size_t length,
                                   const TJSEvalOptions *options);

/* Runs it as TJS_Eval() would. Reads `this_obj`, `scopes`, `scope_count` and `timeout_ms` (default: as compiled). */
TJS_EXTERN JSValue TJS_RunSnippet(TJSSnippet *snippet, const TJSEvalOptions *options);

/* May be called while the snippet runs, and after its runtime has been freed. */
TJS_EXTERN void TJS_FreeSnippet(TJSSnippet *snippet);

/* JS_Call() under the runtime's limits, with a deadline as in TJS_Eval(). `timeout_ms` 0 takes the runtime's. */
TJS_EXTERN JSValue TJS_Call(TJSRuntime *runtime, JSValueConst function, JSValueConst this_obj, int argc,
                            JSValueConst *argv, uint32_t timeout_ms);

/* ---- Errors ---- */

typedef enum TJSErrorKind {
    TJS_ERROR_THROWN,      /* anything that is none of the kinds below */
    TJS_ERROR_SYNTAX,      /* a SyntaxError */
    TJS_ERROR_TIMEOUT,     /* a deadline passed */
    TJS_ERROR_INTERRUPTED, /* TJS_Interrupt() or TJS_Stop() */
    TJS_ERROR_MEMORY,      /* mem_limit, or the system's */
    TJS_ERROR_STACK,       /* stack_size */
    TJS_ERROR_PERMISSION,  /* an access that the host does not allow */
} TJSErrorKind;

typedef struct TJSStackFrame {
    const char *function_name; /* "" for top-level code and anonymous functions */
    const char *filename;      /* "" for native code */
    int line_num;              /* 0 for native code */
    int col_num;
} TJSStackFrame;

/* Plain data that outlives its runtime. Only the library allocates one, and no string in it is NULL. */
typedef struct TJSError {
    const char *name;            /* "TypeError"; "" when the thrown value is no error */
    const char *message;         /* for a value that is no error, the value as text */
    const char *filename;        /* where it was thrown, else the snippet's own position, else "" */
    int line_num;                /* from 1; 0 when unknown */
    int col_num;                 /* from 1, in characters (code points); 0 when unknown */
    const char *stack;           /* the `stack` property */
    const TJSStackFrame *frames; /* innermost first */
    size_t frame_count;
    const struct TJSError *cause; /* or NULL */
    TJSErrorKind kind;
} TJSError;

/* Takes the context's pending exception, or else the oldest uncaught error that was kept. NULL if there is neither. */
TJS_EXTERN TJSError *TJS_TakeError(TJSRuntime *runtime);

/* Describes any value as an error: the reason of a rejected promise, say. Never NULL. */
TJS_EXTERN TJSError *TJS_NewError(TJSRuntime *runtime, JSValueConst value);

/* For keeping an error that a callback was only lent. Never NULL. Any thread. */
TJS_EXTERN TJSError *TJS_CopyError(const TJSError *error);

TJS_EXTERN void TJS_FreeError(TJSError *error);

/*
 * Renders the position, the message, the source line with a caret, the frames and the causes. `source` is the whole
 * text of the file that the error names, or NULL to leave its line out. Free the result with TJS_FreeString(). NULL
 * when memory runs out.
 */
TJS_EXTERN char *TJS_FormatError(const TJSError *error, const char *source, size_t length);

/* Only the source line and the caret, each after a newline, for a host's own messages. "" if there is no such line. */
TJS_EXTERN char *TJS_FormatSourceLine(const char *source, size_t length, int line_num, int col_num);

TJS_EXTERN void TJS_FreeString(char *text);

/* ---- The event loop ---- */

/* Blocks until nothing is pending or TJS_Stop() is called, and returns 0; or until an uncaught error, and -1. */
TJS_EXTERN int TJS_Run(TJSRuntime *runtime);

/*
 * Runs the loop until `value` settles, and returns its result; a value that is no promise is returned as it is.
 * JS_EXCEPTION on a rejection, an uncaught error, a stop, after `timeout_ms` (0: never), or once nothing is left that
 * could settle it.
 */
TJS_EXTERN JSValue TJS_Await(TJSRuntime *runtime, JSValueConst value, uint32_t timeout_ms);

/*
 * Does work that is ready, for one time slice, and never waits. Non-zero while work remains. If some is still due,
 * TJS_GetPollTimeout() is 0 and the descriptor is readable.
 */
TJS_EXTERN int TJS_Poll(TJSRuntime *runtime);

/*
 * After how long TJS_Poll() starts no further callback. Default: 5. With 0, each call runs one. A callback that has
 * begun is not cut short, and promise jobs get 45 ms more to finish.
 */
TJS_EXTERN void TJS_SetTimeSlice(TJSRuntime *runtime, uint32_t milliseconds);

/* A descriptor that is readable when TJS_Poll() has work. Only watch it. -1 when none can be had. */
TJS_EXTERN int TJS_GetPollFd(TJSRuntime *runtime);

/* Milliseconds until TJS_Poll() has work anyway: 0 with jobs queued, -1 for never. */
TJS_EXTERN int TJS_GetPollTimeout(TJSRuntime *runtime);

/* Each TJS_Ref() counts as pending work until its TJS_Unref(), so that TJS_Run() waits for posted calls. */
TJS_EXTERN void TJS_Ref(TJSRuntime *runtime);
TJS_EXTERN void TJS_Unref(TJSRuntime *runtime);

/* ---- From any thread, until TJS_FreeRuntime() begins ---- */

/* `runtime` is NULL when it was freed before the call's turn: release `user` and do nothing else. */
typedef void TJSPostCallback(TJSRuntime *runtime, void *user);

/*
 * Has the loop call `callback` once, in the order of posting. An exception that it leaves pending is an uncaught
 * error. -1, with nothing for TJS_TakeError(), when memory runs out.
 */
TJS_EXTERN int TJS_Post(TJSRuntime *runtime, TJSPostCallback *callback, void *user);

/*
 * Ends the running script, TJS_Run() or TJS_Await() with an error that scripts cannot catch. Idle, it does nothing.
 * Safe in a signal handler.
 */
TJS_EXTERN void TJS_Interrupt(TJSRuntime *runtime);

/*
 * Makes the current TJS_Run() or TJS_Await() return, or else the next one. Pending work stays pending. A script that
 * is running gets 250 ms to finish, and is then interrupted. Safe in a signal handler.
 */
TJS_EXTERN void TJS_Stop(TJSRuntime *runtime);

/* ---- Callbacks. Each runs on the runtime's thread; NULL removes it. ---- */

typedef enum TJSLogLevel {
    TJS_LOG_DEBUG,
    TJS_LOG_INFO,
    TJS_LOG_WARN,
    TJS_LOG_ERROR,
} TJSLogLevel;

/* One message, with no final newline. `text` is also NUL-terminated. */
typedef void TJSLogCallback(TJSLogLevel level, const char *text, size_t length, void *user);

/* Receives `console` output, which is dropped when there is no callback. */
TJS_EXTERN void TJS_SetLogCallback(TJSRuntime *runtime, TJSLogCallback *callback, void *user);

/*
 * A ready-made log callback: warnings and errors to stderr, the rest to stdout. While a pipe is full it waits, until
 * the script's deadline or an interrupt. A failure, such as a closed pipe, shows in ferror() and raises no signal.
 */
TJS_EXTERN void TJS_LogToStdio(TJSLogLevel level, const char *text, size_t length, void *user);

/*
 * Return true to carry on. On false, or with no callback, the error ends TJS_Run() or TJS_Await() and is kept for
 * TJS_TakeError(). Both arguments are borrowed.
 */
typedef bool TJSErrorCallback(TJSRuntime *runtime, const TJSError *error, JSValueConst value, void *user);

TJS_EXTERN void TJS_SetUncaughtErrorCallback(TJSRuntime *runtime, TJSErrorCallback *callback, void *user);

/* For promises that have no handler once the job queue is empty. Without it they count as uncaught errors. */
TJS_EXTERN void TJS_SetUnhandledRejectionCallback(TJSRuntime *runtime, TJSErrorCallback *callback, void *user);

/*
 * Sees each access that the `allow` bits let through, and returns false to refuse it. `access` is one TJS_ALLOW_* bit.
 * `target` is an absolute path free of `..` and symbolic links, a URL, or the name of a variable.
 */
typedef bool TJSPermissionCallback(TJSRuntime *runtime, uint32_t access, const char *target, void *user);

TJS_EXTERN void TJS_SetPermissionCallback(TJSRuntime *runtime, TJSPermissionCallback *callback, void *user);

/* Puts an access to the bits and the callback, for a host's own functions too. 0, or -1 with an exception pending. */
TJS_EXTERN int TJS_CheckPermission(TJSRuntime *runtime, uint32_t access, const char *target);

#ifdef __cplusplus
}
#endif

#include <txiki/modules.h>
#include <txiki/process.h>
#include <txiki/transport.h>

#endif
