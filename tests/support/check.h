/* Checks for C tests. A failed check is printed and fails the program, but the test carries on. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include <stdbool.h>

/* The exit code that ctest reports as skipped. */
#define EXIT_SKIPPED 77

#define CHECK(condition) check_true((condition), #condition, __FILE__, __LINE__)
#define CHECK_INT(actual, expected) check_int((long long)(actual), (long long)(expected), #actual, __FILE__, __LINE__)
#define CHECK_TEXT(actual, expected) check_text((actual), (expected), true, __FILE__, __LINE__)
#define CHECK_CONTAINS(actual, part) check_text((actual), (part), false, __FILE__, __LINE__)
#define RUN(test) check_run(#test, test)

#ifdef __cplusplus
extern "C" {
#endif

bool check_true(bool condition, const char *text, const char *file, int line);
bool check_int(long long actual, long long expected, const char *text, const char *file, int line);
bool check_text(const char *actual, const char *expected, bool is_whole, const char *file, int line);
void check_run(const char *name, void (*test)(void));

int check_failure_count(void);

/* Prints the totals, and returns the program's exit code. */
int check_finish(void);

#ifdef __cplusplus
}
#endif

#endif
