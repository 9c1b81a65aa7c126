#include "support/check.h"

#include <stdio.h>
#include <string.h>

static _Atomic int failed_checks;
static int passed_tests;
static int failed_tests;

bool check_true(bool condition, const char *text, const char *file, int line) {
    if (!condition) {
        failed_checks++;
        fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
    }
    return condition;
}

bool check_int(long long actual, long long expected, const char *text, const char *file, int line) {
    if (actual != expected) {
        failed_checks++;
        fprintf(stderr, "%s:%d: %s is %lld, expected %lld\n", file, line, text, actual, expected);
    }
    return actual == expected;
}

bool check_text(const char *actual, const char *expected, bool is_whole, const char *file, int line) {
    bool matches = actual && (is_whole ? strcmp(actual, expected) == 0 : strstr(actual, expected) != NULL);
    if (!matches) {
        failed_checks++;
        fprintf(stderr, "%s:%d: got \"%s\", expected %s\"%s\"\n", file, line, actual ? actual : "(null)",
                is_whole ? "" : "it to contain ", expected);
    }
    return matches;
}

void check_run(const char *name, void (*test)(void)) {
    int failed_before = failed_checks;
    test();
    bool passed = failed_checks == failed_before;
    *(passed ? &passed_tests : &failed_tests) += 1;
    fprintf(stderr, "%s %s\n", passed ? "ok" : "FAILED", name);
}

int check_failure_count(void) {
    return failed_checks;
}

int check_finish(void) {
    fprintf(stderr, "%d passed, %d failed\n", passed_tests, failed_tests);
    return failed_checks == 0 && passed_tests > 0 ? 0 : 1;
}
