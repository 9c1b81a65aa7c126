#include "modules/load/freshness.h"

#include "modules/common/support.h"

#include <stdlib.h>

/* Malformed counts as 0, which errs towards asking the server. */
static int64_t parse_seconds(const char *text) {
    long long seconds = text ? strtoll(text + (*text == '"'), NULL, 10) : 0;
    return seconds < 0 ? 0 : seconds > INT32_MAX ? INT32_MAX : seconds;
}

static int two_digits(const char *text) {
    return (text[0] - '0') * 10 + (text[1] - '0');
}

/* Reads "Sun, 06 Nov 1994 08:49:37 GMT" as seconds since 1970. 0 for anything else. */
static int64_t parse_date(const char *text) {
    static const char shape[] = "???, 99 ??? 9999 99:99:99 GMT";
    static const char months[] = "MarAprMayJunJulAugSepOctNovDecJanFeb";
    for (size_t i = 0; shape[i]; i++) {
        bool is_digit = text[i] >= '0' && text[i] <= '9';
        if (!(shape[i] == '9' ? is_digit : shape[i] == '?' ? text[i] != '\0' : text[i] == shape[i])) {
            return 0;
        }
    }
    /* A year that starts in March has its leap day last. */
    int month = 0;
    while (month < 12 && strncmp(months + month * 3, text + 8, 3) != 0) {
        month++;
    }
    int64_t year = two_digits(text + 12) * 100 + two_digits(text + 14) - (month >= 10);
    int64_t days = year * 365 + year / 4 - year / 100 + year / 400 + (month * 153 + 2) / 5 + two_digits(text + 5);
    const int64_t days_at_1970 = 719469;
    int64_t time_of_day = two_digits(text + 17) * 3600 + two_digits(text + 20) * 60 + two_digits(text + 23);
    return month < 12 ? (days - days_at_1970) * 86400 + time_of_day : 0;
}

static void read_directives(const char *directive, TJSFreshness *freshness) {
    for (; *(directive += strspn(directive, ", \t")); directive += strcspn(directive, ",")) {
        int64_t lifetime = -1;
        if (tjs_starts_with_any_case(directive, "no-store")) {
            freshness->may_store = false;
        } else if (tjs_starts_with_any_case(directive, "no-cache")) {
            lifetime = 0;
        } else if (tjs_starts_with_any_case(directive, "max-age=")) {
            lifetime = parse_seconds(directive + strlen("max-age="));
        }
        if (lifetime >= 0 && (freshness->lifetime < 0 || lifetime < freshness->lifetime)) {
            freshness->lifetime = lifetime;
        }
    }
}

TJSFreshness tjs_read_freshness(const TJSTransferResponse *response, int64_t now) {
    const TJSHttpHeader *headers = response->headers;
    size_t count = response->header_count;
    TJSFreshness freshness = {true, -1, parse_seconds(tjs_http_find_header(headers, count, "Age"))};
    for (size_t i = 0; i < count; i++) {
        if (tjs_http_find_header(&headers[i], 1, "Cache-Control")) {
            read_directives(headers[i].value, &freshness);
        } else if (tjs_http_find_header(&headers[i], 1, "Vary") && strchr(headers[i].value, '*')) {
            freshness.lifetime = 0;
        }
    }
    const char *expires = tjs_http_find_header(headers, count, "Expires");
    if (freshness.lifetime < 0 && expires) {
        const char *date = tjs_http_find_header(headers, count, "Date");
        int64_t made = date ? parse_date(date) : 0;
        int64_t lifetime = parse_date(expires) - (made ? made : now);
        freshness.lifetime = lifetime > 0 ? lifetime : 0;
    }
    return freshness;
}
