#include "guest/process.h"

#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHILD_TIME_LIMIT_S 120

static char scratch_folder[] = "/tmp/txiki-guest-XXXXXX";

void enter_scratch_folder(void) {
    CHECK(mkdtemp(scratch_folder) && chdir(scratch_folder) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

void leave_scratch_folder(void) {
    CHECK_INT(nftw(scratch_folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
}

void write_text_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

int run_in_child(void (*body)(void)) {
    fflush(NULL);
    int earlier_failures = check_failure_count();
    pid_t child = fork();
    if (child == 0) {
        alarm(CHILD_TIME_LIMIT_S);
        body();
        exit(check_failure_count() - earlier_failures);
    }
    int status = -1;
    CHECK_INT(waitpid(child, &status, 0), child);
    return status;
}

static bool is_leak_check_skipped;

void skip_leak_check(void) {
    is_leak_check_skipped = true;
}

/* NOLINTNEXTLINE(bugprone-reserved-identifier): LeakSanitizer asks by this name */
int __lsan_is_turned_off(void) {
    return is_leak_check_skipped;
}

static int count_matches(const char *kind, bool (*matches)(const char *name, int argument), int argument) {
    char path[64];
    snprintf(path, sizeof path, "/proc/self/%s", kind);
    DIR *folder = opendir(path);
    int count = 0;
    for (struct dirent *entry; CHECK(folder) && folder && (entry = readdir(folder));) {
        count += entry->d_name[0] != '.' && (!matches || matches(entry->d_name, argument));
    }
    if (folder) {
        closedir(folder);
    }
    return count;
}

int count_entries(const char *kind) {
    return count_matches(kind, NULL, 0);
}

static bool is_thread_open_to(const char *name, int signal_number) {
    char path[300];
    snprintf(path, sizeof path, "/proc/self/task/%s/status", name);
    FILE *file = strtol(name, NULL, 10) == gettid() ? NULL : fopen(path, "re");
    if (!file) {
        return false;
    }
    unsigned long long blocked = ~0ull;
    bool is_alive = false; /* a thread that is ending shows no mask, and no count of threads */
    for (char line[256]; fgets(line, sizeof line, file);) {
        blocked = strncmp(line, "SigBlk:", 7) == 0 ? strtoull(line + 7, NULL, 16) : blocked;
        is_alive |= strncmp(line, "Threads:", 8) == 0 && strtol(line + 8, NULL, 10) > 0;
    }
    fclose(file);
    return is_alive && !(blocked >> (signal_number - 1) & 1);
}

int count_threads_open_to(int signal_number) {
    return count_matches("task", is_thread_open_to, signal_number);
}

HeldLock take_lock(const char *path) {
    HeldLock lock = {open(path, O_RDWR | O_CLOEXEC), open(path, O_RDONLY | O_CLOEXEC)};
    CHECK_INT(fcntl(lock.descriptor, F_SETLK, &(struct flock){.l_type = F_WRLCK}), 0);
    return lock;
}

/* A lock of this kind conflicts with the process's own POSIX locks, so it sees them as another process would. */
bool is_still_held(HeldLock lock) {
    struct flock found = {.l_type = F_WRLCK};
    return fcntl(lock.observer, F_OFD_GETLK, &found) == 0 && found.l_type == F_WRLCK && found.l_pid == getpid();
}

void release_lock(HeldLock lock) {
    close(lock.descriptor);
    close(lock.observer);
}

void start_script(TJSRuntime *runtime, const char *source) {
    JSValue value = host_eval(runtime, source, NULL);
    if (JS_IsException(value)) {
        CHECK_TEXT(host_text(runtime, value), "no error");
    }
    JS_FreeValue(TJS_GetJSContext(runtime), value);
}
