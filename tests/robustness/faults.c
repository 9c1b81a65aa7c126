/*
 * Brings one kind of fault on one scenario, at each point in turn. Nothing may crash, leak or give a wrong result, and
 * the same runtime must then run the scenario well.
 *
 *   robustness_faults                             a seeded sample of everything
 *   robustness_faults SAMPLES [FAULT [SCENARIO]]  that many points of each, or with "all" every one; "-" is any
 *   robustness_faults at FAULT SCENARIO POINT     the one that a failure names
 */
#include "robustness/allocator.h"
#include "robustness/host_calls.h"
#include "robustness/scenario.h"

#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/common_interface_defs.h>
#endif

#define NEVER LONG_MAX
#define PATIENCE_MS 20000
/* A fault may drop a promise job or a datagram, and the scenario then waits for ever. */
#define PATIENCE_AFTER_FAULT_MS 30
#define COLLECTION_STRETCH 500 /* allocations, each of which brings on a collection */
#define HOST_CALLS "host-calls"

typedef enum Effect {
    FAILS_ONE,
    FAILS_ALL_FROM,
    INTERRUPTS,
    COLLECTS,
    FREES_AFTER_TURN,
    INTERRUPTS_AFTER_TURN,
    LIMITS_DESCRIPTORS,
    BUILT_IN_THROWS, /* these three are in the order of scenarios/tampering.js */
    BUILT_IN_DETACHES,
    BUILT_IN_LIES,
} Effect;

typedef struct Fault {
    const char *name;
    Effect effect;
    Requester requester;
    long default_samples;
} Fault;

static const Fault faults[] = {
    {"native", FAILS_ONE, REQUESTER_NATIVE, 6},
    {"native-from", FAILS_ALL_FROM, REQUESTER_NATIVE, 2},
    {"engine", FAILS_ONE, REQUESTER_ENGINE, 4},
    {"engine-from", FAILS_ALL_FROM, REQUESTER_ENGINE, 2},
    {"dependencies", FAILS_ONE, REQUESTER_DEPENDENCIES, 2},
    {"descriptors", LIMITS_DESCRIPTORS, REQUESTER_NATIVE, 24},
    {"interrupt", INTERRUPTS, REQUESTER_ENGINE, 2},
    {"collect", COLLECTS, REQUESTER_ENGINE, 1},
    {"built-in-throws", BUILT_IN_THROWS, REQUESTER_NATIVE, 1},
    {"built-in-detaches", BUILT_IN_DETACHES, REQUESTER_NATIVE, 1},
    {"built-in-lies", BUILT_IN_LIES, REQUESTER_NATIVE, 2},
    {"interrupt-after-turn", INTERRUPTS_AFTER_TURN, REQUESTER_NATIVE, NEVER},
    {"free-after-turn", FREES_AFTER_TURN, REQUESTER_NATIVE, NEVER},
};

/* Shared with the parent process, which carries on after a point that failed. */
typedef struct Progress {
    long point;
    long point_count;
    long run_count;
} Progress;

static Progress *progress;
static const Fault *fault;
static atomic_long fault_point;
static atomic_bool has_struck;
static TJSRuntime *runtime;
static bool is_one_point;

static bool on_request(long index) {
    if (fault->effect == COLLECTS) {
        if (index >= fault_point && index - fault_point < COLLECTION_STRETCH) {
            JS_SetGCThreshold(JS_GetRuntime(TJS_GetJSContext(runtime)), 0);
        }
        return true;
    }
    bool strikes = index == fault_point || (index > fault_point && fault->effect == FAILS_ALL_FROM);
#ifdef __SANITIZE_ADDRESS__
    if (index == fault_point && is_one_point) {
        __sanitizer_print_stack_trace();
    }
#endif
    has_struck = has_struck || strikes;
    if (strikes && fault->effect == INTERRUPTS) {
        TJS_Interrupt(runtime);
        return true;
    }
    return !strikes;
}

/* Leaves room for `count` more. */
static void limit_descriptors(long count) {
    struct rlimit limit;
    getrlimit(RLIMIT_NOFILE, &limit);
    int lowest_free = count == NEVER ? 0 : dup(STDERR_FILENO);
    limit.rlim_cur = count == NEVER ? limit.rlim_max : (rlim_t)(lowest_free + count);
    CHECK((count == NEVER || close(lowest_free) == 0) && setrlimit(RLIMIT_NOFILE, &limit) == 0);
}

static void interrupt_now(TJSRuntime *posted_runtime, void *user) {
    (void)user;
    if (posted_runtime) {
        TJS_Interrupt(posted_runtime);
    }
}

/* Returns the number of points that it passed. */
static long run_with_fault(Scenario *scenario, long point) {
    int first_descriptor_count = count_own("fd");
    long most_descriptors = 0;
    long turn = 0;
    if (fault->effect <= COLLECTS) {
        allocator_watch(fault->requester, on_request);
    } else if (fault->effect == LIMITS_DESCRIPTORS) {
        limit_descriptors(point);
        has_struck = point != NEVER;
    }
    scenario_start(scenario, 0);
    for (bool is_busy = true; is_busy && scenario_is_pending(scenario); turn++) {
        if (point == NEVER) {
            long opened = count_own("fd") - first_descriptor_count;
            most_descriptors = opened > most_descriptors ? opened : most_descriptors;
        } else if (turn == point && fault->effect == FREES_AFTER_TURN) {
            break;
        } else if (turn == point && fault->effect == INTERRUPTS_AFTER_TURN) {
            has_struck = TJS_Post(runtime, interrupt_now, NULL) == 0;
        }
        is_busy = scenario_turn(scenario, has_struck ? PATIENCE_AFTER_FAULT_MS : PATIENCE_MS);
    }
    limit_descriptors(NEVER);
    long request_count = allocator_stop_watching();
    return fault->effect <= COLLECTS ? request_count : fault->effect == LIMITS_DESCRIPTORS ? most_descriptors : turn;
}

/* What the scenario then does is the script's own affair, so long as the process survives it. */
static long run_with_tampering(Scenario *scenario, long point) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    JSValue count_calls = scenario_call_module(scenario, "tampering", point, fault->effect - BUILT_IN_THROWS);
    has_struck = point != NEVER;
    run_with_fault(scenario, point);
    int64_t count = 0;
    CHECK(JS_ToInt64(ctx, &count, TJS_Call(runtime, count_calls, JS_UNDEFINED, 0, NULL, 0)) == 0);
    JS_FreeValue(ctx, count_calls);
    return (long)count;
}

static long try_point(const char *name, long point) {
    fault_point = point;
    has_struck = false;
    if (strcmp(name, HOST_CALLS) == 0) {
        allocator_watch(fault->requester, on_request);
        CHECK(make_host_calls() || has_struck);
        return allocator_stop_watching();
    }
    Scenario scenario;
    scenario_open(&scenario, name);
    runtime = scenario.runtime;
    bool tampers = fault->effect >= BUILT_IN_THROWS;
    long point_count = tampers ? run_with_tampering(&scenario, point) : run_with_fault(&scenario, point);
    if (point == NEVER || fault->effect == COLLECTS) {
        CHECK(scenario_check_result(&scenario) && scenario.uncaught_count == 0);
    } else if (!tampers && !scenario_check_result(&scenario) && fault->effect != FREES_AFTER_TURN) {
        scenario_check_run(&scenario);
    }
    scenario_close(&scenario);
    return point_count;
}

/* One point from each of `samples` equal stretches, the same ones in every run. */
static long next_point(long after, long point_count, long samples) {
    if (samples >= point_count) {
        return after + 1;
    }
    long stretch = (point_count + samples - 1) / samples;
    long index = after < 0 ? 0 : after / stretch + 1;
    return index * stretch + (long)((uint32_t)(index + point_count) * 2654435761u >> 8) % stretch;
}

static void sweep_from(const char *name, long samples) {
    long point_count = try_point(name, NEVER); /* which also opens the libraries and starts the thread pool */
    progress->point_count = progress->point_count ? progress->point_count : point_count;
    int descriptor_count = count_own("fd");
    while (check_failure_count() == 0 &&
           (progress->point = next_point(progress->point, progress->point_count, samples)) < progress->point_count) {
        alarm(120);
        progress->run_count++;
        try_point(name, progress->point);
        CHECK_INT(count_own("fd"), descriptor_count);
    }
    exit(check_failure_count() == 0 ? EXIT_SUCCESS : EXIT_FAILURE); /* LeakSanitizer looks now */
}

/* Returns the number of failures. */
static int sweep(const char *name, long samples) {
    *progress = (Progress){.point = -1};
    int failure_count = 0;
    do {
        fflush(NULL);
        pid_t child = fork();
        if (child == 0) {
            sweep_from(name, samples);
        }
        int status = -1;
        if (waitpid(child, &status, 0) < 0 || status != 0) {
            printf("FAILED at %s %s %ld\n", fault->name, name, progress->point);
            failure_count++;
        }
    } while (progress->point >= 0 && progress->point < progress->point_count && failure_count < 10);
    printf("%s %s: %ld of %ld\n", fault->name, name, progress->run_count, progress->point_count);
    return failure_count;
}

static bool applies_to(const char *name) {
    if (fault->effect == BUILT_IN_LIES) {
        /* Elsewhere a lie could become a path or a port. */
        return !strstr("files fetch websocket sockets remote curl everything", name) || strcmp(name, "web") == 0;
    }
    bool is_about_the_loop = fault->effect >= FREES_AFTER_TURN && fault->effect <= LIMITS_DESCRIPTORS;
    return is_about_the_loop == (strcmp(name, "everything") == 0);
}

static bool is_chosen(const char *name, int argc, char **argv, int index) {
    return index >= argc || strcmp(argv[index], "-") == 0 || strcmp(argv[index], name) == 0;
}

int main(int argc, char **argv) {
    allocator_install();
    scenario_enter_folder("faults");
    progress = mmap(NULL, sizeof *progress, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int failure_count = 0;
    int sweep_count = 0;
    for (fault = faults; fault < faults + sizeof faults / sizeof *faults; fault++) {
        if (!is_chosen(fault->name, argc, argv, 2)) {
            continue;
        }
        is_one_point = argc == 5;
        if (is_one_point) {
            try_point(argv[3], NEVER);
            try_point(argv[3], strtol(argv[4], NULL, 10));
            return check_failure_count() == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
        }
        long samples = argc < 2 ? fault->default_samples : strcmp(argv[1], "all") ? strtol(argv[1], NULL, 10) : NEVER;
        if (samples > 0 && fault->effect <= FAILS_ALL_FROM && is_chosen(HOST_CALLS, argc, argv, 3)) {
            failure_count += sweep(HOST_CALLS, samples == NEVER || argc > 1 ? samples : 20 * samples);
            sweep_count++;
        }
        for (const char *const *name = scenario_names; samples > 0 && *name; name++) {
            if (applies_to(*name) && is_chosen(*name, argc, argv, 3)) {
                failure_count += sweep(*name, samples);
                sweep_count++;
            }
        }
    }
    printf("%d sweeps, %d failures\n", sweep_count, failure_count);
    return sweep_count > 0 && failure_count == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
