/* No file operation drops a lock that the process holds. */
#include "guest/process.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define DATABASE_LOCKS_START 0x40000000
#define WAL_INDEX_IN_USE_BYTE 128

static void check_script_keeps_lock(const char *path, const char *text, const char *source, const char *expected) {
    write_text_file(path, text);
    HeldLock lock = take_lock(path);
    TJSRuntime *runtime = TJS_NewRuntime();
    CHECK_CONTAINS(host_await(runtime, source), expected);
    TJS_FreeRuntime(runtime);
    check_true(is_still_held(lock), source, __FILE__, __LINE__);
    release_lock(lock);
}

static void files_and_imports_keep_the_lock(void) {
    const char *read_data = "tjs.readFile('data').then((bytes) => new TextDecoder().decode(bytes))";
    check_script_keeps_lock("data", "stored", read_data, "stored");
    check_script_keeps_lock("data", "", "tjs.readFile('data').then((bytes) => `[${bytes}]`)", "[]");
    check_script_keeps_lock("data", "a longer text",
                            "tjs.writeFile('data', 'new').then(() => tjs.readFile('data')).then((b) => `[${b}]`)",
                            "[110,101,119]");
    check_script_keeps_lock("a.js", "export default 'module'", "import('./a.js').then((m) => m.default)", "module");
    check_script_keeps_lock("a.json", "[\"json\"]", "import('./a.json', {with: {type: 'json'}}).then((m) => m.default)",
                            "json");
    check_script_keeps_lock("data", "not a module", "import('./data')", "SyntaxError");
    CHECK_INT(link("data", "other-name"), 0);
    check_script_keeps_lock("data", "x", "tjs.readFile('other-name').then((bytes) => `[${bytes}]`)", "[120]");
    CHECK_INT(unlink("other-name"), 0);
}

static void import_maps_and_packages_keep_the_lock(void) {
    mkdir("app", 0777);
    write_text_file("app/app.json", "{\"version\": 0, \"main\": \"main.js\"}");
    write_text_file("app/main.js", "globalThis.ran = 'packed'");
    write_text_file("map.json", "{\"imports\": {}}");
    HeldLock locks[] = {take_lock("app/app.json"), take_lock("app/main.js"), take_lock("map.json"), {0}};
    TJSRuntime *runtime = TJS_NewRuntime();
    CHECK_INT(TJS_LoadImportMap(runtime, "map.json"), 0);
    CHECK_INT(TJS_PackApp(runtime, "app", "app.tpk", NULL), 0);
    locks[3] = take_lock("app.tpk");
    CHECK(!TJS_HasEmbeddedApp("app.tpk"));
    TJS_FreeRuntime(runtime);
    runtime = TJS_NewRuntime();
    JSValue started = TJS_ImportApp(runtime, "app.tpk");
    CHECK_INT(TJS_Run(runtime), 0);
    CHECK_TEXT(host_text(runtime, started), "[object Promise]");
    CHECK_EVAL(runtime, "ran", NULL, "packed");
    TJS_FreeRuntime(runtime);
    for (size_t i = 0; i < sizeof locks / sizeof *locks; i++) {
        CHECK(is_still_held(locks[i]));
        release_lock(locks[i]);
    }
}

static void descriptors_do_not_pile_up(void) {
    write_text_file("data", "x");
    write_text_file("other", "x");
    TJSRuntime *runtime = TJS_NewRuntime();
    CHECK_TEXT(host_await(runtime, "tjs.readFile('other')"), "120");
    CHECK(TJS_GetPollFd(runtime) >= 0 && !TJS_HasEmbeddedApp("other"));
    int count = count_entries("fd");
    HeldLock lock = take_lock("data");
    const char *source = "(async () => { for (let i = 0; i < 200; i++) await tjs.readFile('data'); return 'done' })()";
    CHECK_TEXT(host_await(runtime, source), "done");
    CHECK(is_still_held(lock) && count_entries("fd") <= count + 3);
    release_lock(lock);
    CHECK_TEXT(host_await(runtime, "tjs.readFile('other')"), "120");
    CHECK_INT(count_entries("fd"), count);
    TJS_FreeRuntime(runtime);
}

static void freeing_a_runtime_closes_what_was_kept_for_a_lock(void) {
    write_text_file("data", "x");
    TJSRuntime *runtime = TJS_NewRuntime();
    int count = count_entries("fd");
    HeldLock lock = take_lock("data");
    CHECK(!TJS_HasEmbeddedApp("data"));
    release_lock(lock);
    CHECK_INT(count_entries("fd"), count + 1);
    TJS_FreeRuntime(runtime);
    CHECK_INT(count_entries("fd"), count);
}

static atomic_bool is_script_done;

/* Takes and releases the lock as fast as a busy database does, so that it falls between any check and close of ours. */
static void *lock_again_and_again(void *lost_count) {
    HeldLock lock = take_lock("data");
    while (!is_script_done) {
        fcntl(lock.descriptor, F_SETLK, &(struct flock){.l_type = F_UNLCK});
        if (fcntl(lock.descriptor, F_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0) {
            *(int *)lost_count += !is_still_held(lock);
        }
    }
    release_lock(lock);
    return NULL;
}

static void a_lock_that_is_taken_meanwhile_is_kept(void) {
    write_text_file("data", "x");
    int lost_count = 0;
    pthread_t thread;
    is_script_done = false;
    CHECK_INT(pthread_create(&thread, NULL, lock_again_and_again, &lost_count), 0);
    TJSRuntime *runtime = TJS_NewRuntime();
    CHECK_TEXT(host_await(runtime,
                          "(async () => { for (let i = 0; i < 500; i++) {"
                          "  await tjs.readFile('data'); await tjs.writeFile('data', 'y') } return 'done' })()"),
               "done");
    TJS_FreeRuntime(runtime);
    is_script_done = true;
    pthread_join(thread, NULL);
    CHECK_INT(lost_count, 0);
}

static void a_file_with_the_locks_of_sqlite_is_not_overwritten(void) {
    static const off_t starts[] = {WAL_INDEX_IN_USE_BYTE, DATABASE_LOCKS_START + 2};
    TJSRuntime *runtime = TJS_NewRuntime();
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        write_text_file("data", "x");
        int descriptor = open("data", O_RDWR);
        CHECK_INT(fcntl(descriptor, F_SETLK, &(struct flock){.l_type = F_RDLCK, .l_start = starts[i], .l_len = 1}), 0);
        CHECK_TEXT(host_await(runtime, "tjs.writeFile('data', '').catch((error) => `${error.code} ${error.message}`)"),
                   "EBUSY EBUSY: the file belongs to an SQLite database that is in use, write 'data'");
        CHECK_TEXT(host_await(runtime, "tjs.readFile('data')"), "120");
        close(descriptor);
        CHECK_TEXT(host_await(runtime, "tjs.writeFile('data', 'y').then(() => tjs.readFile('data'))"), "121");
    }
    TJS_FreeRuntime(runtime);
}

static void run_all(void) {
    RUN(files_and_imports_keep_the_lock);
    RUN(import_maps_and_packages_keep_the_lock);
    RUN(descriptors_do_not_pile_up);
    RUN(freeing_a_runtime_closes_what_was_kept_for_a_lock);
    RUN(a_lock_that_is_taken_meanwhile_is_kept);
    RUN(a_file_with_the_locks_of_sqlite_is_not_overwritten);
}

/* As on a kernel before 5.9, or in a container that does not know the call. */
static void run_all_without_close_range(void) {
    struct sock_filter filter[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_close_range, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOSYS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog program = {sizeof filter / sizeof *filter, filter};
    CHECK(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0);
    run_all();
}

static void the_same_holds_on_an_older_kernel(void) {
    CHECK_INT(run_in_child(run_all_without_close_range), 0);
}

int main(void) {
    enter_scratch_folder();
    run_all();
    RUN(the_same_holds_on_an_older_kernel);
    leave_scratch_folder();
    return check_finish();
}
