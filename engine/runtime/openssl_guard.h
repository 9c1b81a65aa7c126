/*
 * OpenSSL frees its global state at exit(), whatever other threads are doing, and a forked child that exits waits for
 * ever on a lock that one of them held. So each use of it, through libcurl too, is bracketed: the clean-up and fork()
 * wait for the uses that are under way, and after the clean-up there are no more. OpenSSL itself is left as it is,
 * since the host may share it.
 */
#ifndef TJS_RUNTIME_OPENSSL_GUARD_H
#define TJS_RUNTIME_OPENSSL_GUARD_H

#include <stdbool.h>

#define TJS_OPENSSL_IS_GONE "OpenSSL has been shut down, since the process is exiting"

/* Any thread; they nest. After false, do not call OpenSSL, not even to free something, and do not leave. */
bool tjs_openssl_enter(void);
void tjs_openssl_leave(void);

/* Between the steps of a long use. Lets a fork() go ahead. False once the clean-up is waiting: wind up and leave. */
bool tjs_openssl_may_continue(void);

/* Before the first use of a copy of OpenSSL, with its OPENSSL_atexit(). Repeating it costs nothing. */
typedef int TJSOpenSslAtExit(void (*handler)(void));
void tjs_openssl_watch(TJSOpenSslAtExit *at_exit);

#endif
