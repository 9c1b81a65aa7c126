/* What scripts cannot reach of the URL parser: file paths, origins, slices of input, and allocations that fail. */
#include "support/check.h"
#include "url/url.h"

#include <stdlib.h>
#include <string.h>

#define LONG "0123456789012345678901234567890123456789012345678901234567890123456789012345678901234567890123456789"

/* Counts down to the one allocation that fails. */
static int allocations_left = -1;

void *failing_malloc(size_t size) {
    return allocations_left-- == 0 ? NULL : malloc(size);
}

void *failing_calloc(size_t count, size_t size) {
    return allocations_left-- == 0 ? NULL : calloc(count, size);
}

void *failing_realloc(void *pointer, size_t size) {
    return allocations_left-- == 0 ? NULL : realloc(pointer, size);
}

char *failing_strdup(const char *text) {
    return allocations_left-- == 0 ? NULL : strdup(text);
}

static TJSUrl parse(const char *input) {
    TJSUrl url;
    CHECK_INT(tjs_url_parse(&url, input, strlen(input), NULL), TJS_URL_OK);
    return url;
}

static void test_paths_round_trip(void) {
    const char *paths[] = {"/", "/a b/\xc3\xa9\xff", "/100%25/?#\\\t\n/ends ", "/C|/x", "/%2e%2e/x", "//a"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        TJSUrl url;
        char *path;
        CHECK_INT(tjs_url_from_path(&url, paths[i]), TJS_URL_OK);
        CHECK_INT(tjs_url_to_path(&url, &path), TJS_URL_OK);
        CHECK_TEXT(path, paths[i]);
        free(path);
        tjs_url_free(&url);
    }
    TJSUrl url;
    CHECK_INT(tjs_url_from_path(&url, "relative"), TJS_URL_INVALID);
}

static void test_urls_without_a_path(void) {
    const char *inputs[] = {"file://host/a", "file:///a%2Fb", "file:///a%2f", "file:///a%00", "http://a/b"};
    for (size_t i = 0; i < sizeof inputs / sizeof *inputs; i++) {
        TJSUrl url = parse(inputs[i]);
        char *path;
        CHECK_INT(tjs_url_to_path(&url, &path), TJS_URL_INVALID);
        tjs_url_free(&url);
    }
}

static void test_same_origin(void) {
    const struct {
        const char *first, *second;
        bool is_same;
    } cases[] = {
        {"http://u@A:80/x", "http://a/y", true}, {"http://a", "https://a", false},  {"http://a", "http://a:81", false},
        {"http://a", "http://ab", false},        {"file:///a", "file:///a", false}, {"app://a", "app://a", false},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        TJSUrl first = parse(cases[i].first);
        TJSUrl second = parse(cases[i].second);
        CHECK_INT(tjs_url_is_same_origin(&first, &second), cases[i].is_same);
        tjs_url_free(&first);
        tjs_url_free(&second);
    }
}

static void test_input_is_a_slice(void) {
    TJSUrl url;
    CHECK_INT(tjs_url_parse(&url, "wss://a/\0b/more", 10, NULL), TJS_URL_OK);
    CHECK_TEXT(url.href, "wss://a/%00b");
    CHECK_INT(tjs_url_effective_port(&url), 443);
    tjs_url_free(&url);
}

/* Parses `input` against `base`, or sets it as a part, with each allocation failing in turn. */
static void check_each_failure(const char *base_text, TJSUrlPart part, const char *input) {
    TJSUrl base = parse(base_text);
    char *expected = NULL;
    for (int failing = -1;; failing++) {
        TJSUrl url = {0};
        if (part != TJS_URL_HREF) {
            url = parse(base_text);
        }
        allocations_left = failing;
        TJSUrlStatus status = part == TJS_URL_HREF ? tjs_url_parse(&url, input, strlen(input), &base)
                                                   : tjs_url_set(&url, part, input, strlen(input));
        bool has_none_failed = allocations_left >= 0;
        allocations_left = -1;
        if (!expected) {
            CHECK_INT(status, TJS_URL_OK);
            expected = strdup(url.href);
        } else if (status == TJS_URL_OK) {
            CHECK_TEXT(url.href, expected);
        } else {
            CHECK_INT(status, TJS_URL_NO_MEMORY);
            CHECK(part == TJS_URL_HREF ? !url.href : strcmp(url.href, base.href) == 0);
        }
        tjs_url_free(&url);
        if (has_none_failed) {
            CHECK(failing > 0);
            break;
        }
    }
    free(expected);
    tjs_url_free(&base);
}

static void test_failed_allocations(void) {
    const char *web = "http://" LONG ":" LONG "@" LONG "x:81/" LONG "/" LONG "?" LONG "#" LONG;
    const char *app = "app" LONG "://" LONG "/" LONG;
    check_each_failure(web, TJS_URL_HREF, "//u" LONG ":" LONG "@\xc3\xa9" LONG ".xn--bcher-kva/\t" LONG "?" LONG);
    check_each_failure(web, TJS_URL_HREF, "../" LONG "#" LONG);
    check_each_failure(app, TJS_URL_HREF, "//" LONG "\xc3\xa9");
    check_each_failure(app, TJS_URL_PROTOCOL, "other" LONG);
    for (int part = TJS_URL_USERNAME; part <= TJS_URL_HASH; part++) {
        check_each_failure(web, (TJSUrlPart)part, "8\n\xc3\xa9" LONG);
    }
}

int main(void) {
    RUN(test_paths_round_trip);
    RUN(test_urls_without_a_path);
    RUN(test_same_origin);
    RUN(test_input_is_a_slice);
    RUN(test_failed_allocations);
    return check_finish();
}
