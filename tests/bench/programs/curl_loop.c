/*
 * bench_curl_loop URL AT_ONCE MILLISECONDS JOB: requests a second on libcurl's multi interface, with handles reused.
 * The jobs are those of scripts/fetch.js. SSL_CERT_FILE names the authority to trust.
 */
#include "bench.h"

#include <curl/curl.h>
#include <string.h>

#define MOST_AT_ONCE 64

static size_t count_bodies(char *bytes, size_t size, size_t length, void *count) {
    (void)size;
    *(long *)count += memmem(bytes, length, "\"id\":42", 7) != NULL;
    return length;
}

static void check_type(CURL *easy) {
    struct curl_header *type;
    require(curl_easy_header(easy, "content-type", 0, CURLH_HEADER, -1, &type) == CURLHE_OK &&
                strcmp(type->value, "application/json") == 0,
            "the response to be JSON");
}

static void set_job(CURL *easy, const char *job) {
    static struct curl_slist authorization = {.data = "authorization: Bearer 0123456789"};
    static struct curl_slist accept = {.data = "accept: application/json", .next = &authorization};
    static struct curl_slist content_type = {.data = "content-type: application/json"};
    if (strcmp(job, "headers") == 0) {
        curl_easy_setopt(easy, CURLOPT_HTTPHEADER, &accept);
    } else if (strcmp(job, "post") == 0) {
        curl_easy_setopt(easy, CURLOPT_HTTPHEADER, &content_type);
        curl_easy_setopt(easy, CURLOPT_POSTFIELDS, "{\"id\":42,\"name\":\"benchmark\",\"tags\":[\"a\",\"b\"]}");
        curl_easy_setopt(easy, CURLOPT_CAINFO, getenv("SSL_CERT_FILE"));
    } else {
        require(strcmp(job, "plain") == 0, "the job to be plain, headers or post");
    }
}

static long run_until(CURLM *multi, double deadline, bool reads_type) {
    long finished = 0;
    while (wall_seconds() < deadline) {
        int left;
        long before = finished;
        curl_multi_perform(multi, &left);
        for (CURLMsg *message; (message = curl_multi_info_read(multi, &left)); finished++) {
            CURL *easy = message->easy_handle;
            require(message->data.result == CURLE_OK, "the request to succeed");
            if (reads_type) {
                check_type(easy);
            }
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
    require(argc == 5 && to_count(argv[2]) <= MOST_AT_ONCE, "a URL, a count up to 64, a time and a job");
    bool reads_type = strcmp(argv[4], "headers") == 0;
    double duration = to_count(argv[3]) / 1000.0;
    long bodies = 0;
    CURLM *multi = curl_multi_init();
    for (int i = to_count(argv[2]); i > 0; i--) {
        CURL *easy = curl_easy_init();
        curl_easy_setopt(easy, CURLOPT_URL, argv[1]);
        curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
        curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, count_bodies);
        curl_easy_setopt(easy, CURLOPT_WRITEDATA, &bodies);
        set_job(easy, argv[4]);
        curl_multi_add_handle(multi, easy);
    }
    long warm_up = run_until(multi, wall_seconds() + duration / 2, reads_type);
    double start = wall_seconds();
    long finished = run_until(multi, start + duration, reads_type);
    require(bodies >= warm_up + finished, "each body to be the server's");
    printf("{\"rate\": %g}\n", (double)finished / (wall_seconds() - start));
    return 0;
}
