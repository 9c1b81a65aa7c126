/*
 * libuv closes descriptors with syscall(2), which ThreadSanitizer does not watch. It would take each reuse of a number
 * by another thread for a race. This stands in for that function, and sends those calls through close().
 */
#include <dlfcn.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <unistd.h>

#define MOST_ARGUMENTS 6

long syscall(long number, ...) {
    long values[MOST_ARGUMENTS];
    va_list arguments;
    va_start(arguments, number);
    for (int i = 0; i < MOST_ARGUMENTS; i++) {
        values[i] = va_arg(arguments, long);
    }
    va_end(arguments);
    if (number == SYS_close) {
        return close((int)values[0]);
    }
    long (*real_syscall)(long, ...);
    *(void **)&real_syscall = dlsym(RTLD_NEXT, "syscall");
    return real_syscall(number, values[0], values[1], values[2], values[3], values[4], values[5]);
}
