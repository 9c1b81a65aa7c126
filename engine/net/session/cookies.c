#include "net/session/cookies.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

/* Roughly what libcurl holds besides the text. */
#define JAR_OVERHEAD ((size_t)8 * 1024)
#define COOKIE_OVERHEAD 256

/* Measuring visits every cookie, so it waits until headers of this fraction of the jar's size have come. */
#define MEASURING_DIVISOR 16

struct TJSCookieJar {
    TJSRuntime *runtime;
    const TJSCurl *curl;
    size_t reference_count;
    CURLSH *share;
    CURL *easy; /* libcurl reads and writes a jar only through a handle */
    size_t charged_size;
    size_t unmeasured_size;
};

TJSCookieJar *tjs_cookie_jar_new(TJSRuntime *runtime, const TJSCurl *curl) {
    TJSCookieJar *jar = calloc(1, sizeof *jar);
    if (!jar || !tjs_memory_charge(runtime, JAR_OVERHEAD)) {
        free(jar);
        return NULL;
    }
    *jar = (TJSCookieJar){.runtime = runtime, .curl = curl, .reference_count = 1, .charged_size = JAR_OVERHEAD};
    jar->share = curl->curl_share_init();
    jar->easy = curl->curl_easy_init();
    if (!jar->share || !jar->easy ||
        curl->curl_share_setopt(jar->share, CURLSHOPT_SHARE, CURL_LOCK_DATA_COOKIE) != CURLSHE_OK ||
        curl->curl_easy_setopt(jar->easy, CURLOPT_SHARE, jar->share) != CURLE_OK) {
        tjs_cookie_jar_release(jar);
        return NULL;
    }
    return jar;
}

TJSCookieJar *tjs_cookie_jar_retain(TJSCookieJar *jar) {
    if (jar) {
        jar->reference_count++;
    }
    return jar;
}

void tjs_cookie_jar_release(TJSCookieJar *jar) {
    if (jar && --jar->reference_count == 0) {
        jar->curl->curl_easy_cleanup(jar->easy);
        jar->curl->curl_share_cleanup(jar->share);
        tjs_memory_refund(jar->runtime, jar->charged_size);
        free(jar);
    }
}

static struct curl_slist *list_cookies(const TJSCookieJar *jar) {
    struct curl_slist *lines = NULL;
    jar->curl->curl_easy_getinfo(jar->easy, CURLINFO_COOKIELIST, &lines);
    return lines;
}

bool tjs_cookie_jar_count(TJSCookieJar *jar, size_t header_size) {
    jar->unmeasured_size += header_size;
    if (jar->unmeasured_size < jar->charged_size / MEASURING_DIVISOR) {
        return true;
    }
    size_t size = JAR_OVERHEAD;
    struct curl_slist *lines = list_cookies(jar);
    for (const struct curl_slist *line = lines; line; line = line->next) {
        size += strlen(line->data) + COOKIE_OVERHEAD;
    }
    jar->curl->curl_slist_free_all(lines);
    if (size <= jar->charged_size) {
        tjs_memory_refund(jar->runtime, jar->charged_size - size);
    } else if (!tjs_memory_charge(jar->runtime, size - jar->charged_size)) {
        return false;
    }
    jar->charged_size = size;
    jar->unmeasured_size = 0;
    return true;
}

bool tjs_cookie_jar_add(TJSCookieJar *jar, const char *line) {
    return jar->curl->curl_easy_setopt(jar->easy, CURLOPT_COOKIELIST, line) == CURLE_OK &&
           tjs_cookie_jar_count(jar, strlen(line) + COOKIE_OVERHEAD);
}

char *tjs_cookie_jar_export(const TJSCookieJar *jar) {
    TJSText text = {0};
    struct curl_slist *lines = list_cookies(jar);
    for (const struct curl_slist *line = lines; line; line = line->next) {
        tjs_text_printf(&text, "%s\n", line->data);
    }
    jar->curl->curl_slist_free_all(lines);
    return tjs_text_finish(&text);
}

bool tjs_cookie_jar_attach(TJSCookieJar *jar, TJSCurlSetter *setter) {
    TJS_CURL_SET(setter, CURLOPT_SHARE, jar->share);
    TJS_CURL_SET(setter, CURLOPT_COOKIEFILE, ""); /* turns cookies on, and reads no file */
    return tjs_cookie_jar_count(jar, 0);
}
