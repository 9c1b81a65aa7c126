/* Looking at the test's own process from outside the library. */
#ifndef TESTS_GUEST_PROCESS_H
#define TESTS_GUEST_PROCESS_H

#include "support/host.h"

/* Makes a new folder the current one. leave_scratch_folder() removes it. */
void enter_scratch_folder(void);
void leave_scratch_folder(void);

void write_text_file(const char *path, const char *text);

/* Runs `body` in a forked child, which then calls exit(). Returns the status of waitpid(), which is 0 if all is well.
 */
int run_in_child(void (*body)(void));

/* For a process that ends with threads at work: what those hold is no leak. */
void skip_leak_check(void);

/* The entries of /proc/self/fd or /proc/self/task. */
int count_entries(const char *kind);

/* How many other threads would take `signal_number`. */
int count_threads_open_to(int signal_number);

/* A POSIX write lock on a whole file, as a host or its SQLite takes. */
typedef struct HeldLock {
    int descriptor;
    int observer;
} HeldLock;

HeldLock take_lock(const char *path);
bool is_still_held(HeldLock lock);
void release_lock(HeldLock lock);

/* Evaluates `source` for its effect, which must not fail. */
void start_script(TJSRuntime *runtime, const char *source);

#endif
