/* bench_curl_loop URL AT_ONCE MILLISECONDS: requests a second on libcurl's multi interface, with handles reused. */
#include "bench.h"

#include <curl/curl.h>
#include <string.h>

#define MOST_AT_ONCE 64

static size_t count_bodies(char *bytes, size_t size, size_t length, void *count) {
    (void)size;
    *(long *)count += memmem(bytes, length, "\"id\":42", 7) != NULL;
    return length;
}

static long run_until(CURLM *multi, double deadline) {
    long finished = 0;
    while (wall_seconds() < deadline) {
        int left;
        long before = finished;
        curl_multi_perform(multi, &left);
        for (CURLMsg *message; (message = curl_multi_info_read(multi, &left)); finished++) {
            CURL *easy = message->easy_handle;
            require(message->data.result == CURLE_OK, "the request to succeed");
            curl_multi_remove_handle(multi, easy);
            curl_multi_add_handle(multi, easy);
        }
        if (finished == before) {
            curl_multi_poll(multi, NULL, 0, 1000, NULL);
        }
    }
    return finished;
}

int main(int argc, char **argv) {
    require(argc == 4 && to_count(argv[2]) <= MOST_AT_ONCE, "a URL, a count up to 64 and a time");
    double duration = to_count(argv[3]) / 1000.0;
    long bodies = 0;
    CURLM *multi = curl_multi_init();
    for (int i = to_count(argv[2]); i > 0; i--) {
        CURL *easy = curl_easy_init();
        curl_easy_setopt(easy, CURLOPT_URL, argv[1]);
        curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
        curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, count_bodies);
        curl_easy_setopt(easy, CURLOPT_WRITEDATA, &bodies);
        curl_multi_add_handle(multi, easy);
    }
    long warm_up = run_until(multi, wall_seconds() + duration / 2);
    double start = wall_seconds();
    long finished = run_until(multi, start + duration);
    require(bodies >= warm_up + finished, "each body to be the server's");
    printf("{\"rate\": %g}\n", (double)finished / (wall_seconds() - start));
    return 0;
}
