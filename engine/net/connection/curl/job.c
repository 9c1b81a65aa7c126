#include "net/connection/curl/job.h"

#include <stdio.h>
#include <string.h>

void tjs_curl_job_describe_error(TJSCurlJob *job, const TJSCurl *curl, CURLcode result,
                                 char message[TJS_CURL_MESSAGE_SIZE]) {
    tjs_certificate_files_explain(&job->certificate_files, job->error_text, sizeof job->error_text);
    const char *summary = curl->curl_easy_strerror(result);
    const char *detail = job->error_text;
    if (!*detail || strstr(detail, summary)) {
        snprintf(message, TJS_CURL_MESSAGE_SIZE, "%s", *detail ? detail : summary);
    } else {
        snprintf(message, TJS_CURL_MESSAGE_SIZE, "%s: %s", summary, detail);
    }
}
