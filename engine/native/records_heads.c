/* The RequestHead and ResponseHead classes. */
#include "native/records.h"

#include "base/list.h"

static void free_text(const tjs_records_HeaderList *owner, char *text) {
    if (text) {
        js_free_rt(owner->fields.heap, text);
    }
}

/* Leaves NULL for empty text. False, with `*field` unchanged, when memory runs out. */
static bool set_text(const tjs_records_HeaderList *owner, char **field, TJSHttpText text) {
    char *copy = NULL;
    if (text.length > 0) {
        if (!(copy = js_malloc_rt(owner->fields.heap, text.length + 1))) {
            return false;
        }
        memcpy(copy, text.data, text.length);
        copy[text.length] = '\0';
    }
    free_text(owner, *field);
    *field = copy;
    return true;
}

static void require_memory(TJSCall *call, bool had_enough) {
    if (!had_enough) {
        TJS_FailOutOfMemory(call);
    }
}

/* ---- Requests ---- */

static tjs_records_RequestHead *new_request(TJSRuntime *runtime) {
    tjs_records_RequestHead *self = tjs_record_new(runtime, sizeof *self);
    if (self) {
        self->headers.is_request = true;
    }
    return self;
}

static void free_request(tjs_records_RequestHead *self) {
    free_text(&self->headers, self->method);
    free_text(&self->headers, self->url.href);
    tjs_record_free(&self->headers);
}

static bool set_method(tjs_records_RequestHead *self, const char *method) {
    return set_text(&self->headers, &self->method, tjs_http_text(method && strcmp(method, "GET") != 0 ? method : NULL));
}

static bool set_url(tjs_records_RequestHead *self, const TJSUrl *url, bool is_parsed) {
    char *href = self->url.href;
    if (!set_text(&self->headers, &href, (TJSHttpText){url->href, url->length})) {
        return false;
    }
    self->url = *url;
    self->url.href = href;
    self->is_url_parsed = is_parsed;
    return true;
}

/* Moves `*rest` past its first line. */
static TJSHttpText take_line(TJSHttpText *rest) {
    const char *end = memchr(rest->data, '\n', rest->length);
    TJSHttpText line = {rest->data, end ? (size_t)(end - rest->data) : rest->length};
    size_t taken = line.length + (end != NULL);
    *rest = (TJSHttpText){rest->data + taken, rest->length - taken};
    return line;
}

tjs_records_RequestHead *tjs_request_head_new(TJSRuntime *runtime, const char *method, TJSHttpText url,
                                              TJSHttpText header_lines) {
    tjs_records_RequestHead *self = new_request(runtime);
    if (!self) {
        return NULL;
    }
    bool is_complete = set_method(self, method) &&
                       set_url(self, &(TJSUrl){.href = (char *)url.data, .length = url.length}, false) &&
                       tjs_header_list_reserve(&self->headers.fields, 0, header_lines.length);
    while (is_complete && header_lines.length > 0) {
        TJSHttpText name = take_line(&header_lines);
        is_complete = tjs_header_list_append(&self->headers.fields, name, take_line(&header_lines));
    }
    if (!is_complete) {
        free_request(self);
        return NULL;
    }
    return self;
}

tjs_records_RequestHead *tjs_records_RequestHead_new(TJSCall *call) {
    tjs_records_RequestHead *self = new_request(TJS_GetCallRuntime(call));
    require_memory(call, self);
    return self;
}

void tjs_records_RequestHead_finalize(TJSCall *call, tjs_records_RequestHead *self) {
    (void)call;
    free_request(self);
}

TJSString tjs_records_RequestHead_get_method(TJSCall *call, tjs_records_RequestHead *self) {
    (void)call;
    return TJS_String(self->method ? self->method : "GET");
}

bool tjs_records_RequestHead_get_allows_body(TJSCall *call, tjs_records_RequestHead *self) {
    (void)call;
    return self->method && strcmp(self->method, "HEAD") != 0;
}

tjs_records_OptionalMethodFault tjs_records_RequestHead_set_method(TJSCall *call, tjs_records_RequestHead *self,
                                                                   TJSString text) {
    static const char *const usual_methods[] = {"GET", "POST", "PUT", "DELETE", "HEAD", "OPTIONS"};
    if (!tjs_http_is_token(text.data, text.length)) {
        return (tjs_records_OptionalMethodFault){true, TJS_RECORDS_METHOD_FAULT_INVALID};
    }
    if (tjs_is_forbidden_method(tjs_to_http_text(text))) {
        return (tjs_records_OptionalMethodFault){true, TJS_RECORDS_METHOD_FAULT_FORBIDDEN};
    }
    const char *method = text.data;
    for (size_t i = 0; i < TJS_COUNT_OF(usual_methods) && method == text.data; i++) {
        method = tjs_http_names_match(method, usual_methods[i]) ? usual_methods[i] : method;
    }
    require_memory(call, set_method(self, method));
    return (tjs_records_OptionalMethodFault){0};
}

TJSString tjs_records_RequestHead_get_url(TJSCall *call, tjs_records_RequestHead *self) {
    (void)call;
    return (TJSString){self->url.href, self->url.length};
}

bool tjs_records_RequestHead_get_is_http(TJSCall *call, tjs_records_RequestHead *self) {
    (void)call;
    return self->is_url_parsed ? tjs_url_is_http(&self->url) : self->url.length > 0;
}

tjs_records_OptionalUrlFault tjs_records_RequestHead_set_url(TJSCall *call, tjs_records_RequestHead *self,
                                                             TJSString text) {
    TJSUrl url;
    TJSUrlStatus status = tjs_url_parse(&url, text.data, text.length, NULL);
    if (status != TJS_URL_OK) {
        require_memory(call, status != TJS_URL_NO_MEMORY);
        return (tjs_records_OptionalUrlFault){true, TJS_RECORDS_URL_FAULT_INVALID};
    }
    bool has_credentials = tjs_url_has_credentials(&url);
    require_memory(call, set_url(self, &url, true));
    tjs_url_free(&url);
    return (tjs_records_OptionalUrlFault){has_credentials, TJS_RECORDS_URL_FAULT_HAS_CREDENTIALS};
}

void tjs_records_RequestHead_copy_from(TJSCall *call, tjs_records_RequestHead *self, tjs_records_RequestHead *other,
                                       bool with_headers) {
    if (self == other) {
        return;
    }
    require_memory(call, set_method(self, other->method) && set_url(self, &other->url, other->is_url_parsed) &&
                             (!with_headers || tjs_header_list_extend(&self->headers.fields, &other->headers.fields)));
}

/* ---- Responses ---- */

tjs_records_ResponseHead *tjs_records_ResponseHead_new(TJSCall *call) {
    tjs_records_ResponseHead *self = tjs_record_new(TJS_GetCallRuntime(call), sizeof *self);
    require_memory(call, self);
    if (self) {
        self->status = 200;
        self->type = TJS_RECORDS_HEAD_TYPE_DEFAULT;
    }
    return self;
}

void tjs_response_head_free(tjs_records_ResponseHead *self) {
    free_text(&self->headers, self->status_text);
    free_text(&self->headers, self->url);
    tjs_record_free(&self->headers);
}

void tjs_records_ResponseHead_finalize(TJSCall *call, tjs_records_ResponseHead *self) {
    (void)call;
    tjs_response_head_free(self);
}

static void mark_fetched(tjs_records_ResponseHead *self) {
    self->type = TJS_RECORDS_HEAD_TYPE_BASIC;
    self->is_immutable = true;
    self->headers.origin = self->headers.origin ? self->headers.origin : &self->headers.fields;
}

void tjs_response_head_receive(tjs_records_ResponseHead *self, const TJSTransferResponse *response) {
    mark_fetched(self);
    self->status = (uint16_t)response->status;
    self->is_redirected = response->redirect_count > 0;
    self->headers.uncopied = response;
}

static bool append_received(TJSHeaderList *fields, const TJSTransferResponse *response) {
    bool is_complete = tjs_header_list_reserve(fields, response->header_count, 0);
    for (size_t i = 0; is_complete && i < response->header_count; i++) {
        const TJSHttpHeader *header = &response->headers[i];
        is_complete = tjs_header_list_append(fields, tjs_http_text(header->name), tjs_http_text(header->value));
    }
    return is_complete;
}

void tjs_response_head_copy_text(TJSCall *call, tjs_records_ResponseHead *self) {
    const TJSTransferResponse *response = self->headers.uncopied;
    TJSHeaderList *fields = &self->headers.fields;
    bool is_complete = set_text(&self->headers, &self->url, tjs_http_text(response->url)) &&
                       set_text(&self->headers, &self->status_text, tjs_http_text(response->status_text)) &&
                       append_received(fields, response);
    if (is_complete) {
        self->headers.uncopied = NULL;
    } else {
        tjs_header_list_clear(fields);
        TJS_FailOutOfMemory(call);
    }
}

/* For what reads or writes its URL or its status text. */
static tjs_records_ResponseHead *with_text(TJSCall *call, tjs_records_ResponseHead *self) {
    tjs_record_fields(call, &self->headers);
    return self;
}

tjs_records_ResponseHead *tjs_records_ResponseHead_error(TJSCall *call) {
    tjs_records_ResponseHead *self = tjs_records_ResponseHead_new(call);
    if (self) {
        self->status = 0;
        self->type = TJS_RECORDS_HEAD_TYPE_ERROR;
        self->is_immutable = true;
    }
    return self;
}

tjs_records_ResponseHead *tjs_records_ResponseHead_clone(TJSCall *call, tjs_records_ResponseHead *self) {
    with_text(call, self);
    tjs_records_ResponseHead *copy = TJS_HasFailed(call) ? NULL : tjs_records_ResponseHead_new(call);
    if (!copy) {
        return NULL;
    }
    copy->status = self->status;
    copy->type = self->type;
    copy->is_redirected = self->is_redirected;
    copy->is_immutable = self->is_immutable;
    if (set_text(&copy->headers, &copy->status_text, tjs_http_text(self->status_text)) &&
        set_text(&copy->headers, &copy->url, tjs_http_text(self->url)) &&
        tjs_header_list_extend(&copy->headers.fields, &self->headers.fields) &&
        tjs_record_inherit_origin(call, &copy->headers, &self->headers)) {
        return copy;
    }
    tjs_response_head_free(copy);
    TJS_FailOutOfMemory(call);
    return NULL;
}

tjs_records_ResponseHead *tjs_records_ResponseHead_copy_immutable_headers(TJSCall *call,
                                                                          tjs_records_ResponseHead *self) {
    tjs_records_ResponseHead *copy = tjs_records_ResponseHead_new(call);
    if (!copy) {
        return NULL;
    }
    const tjs_records_HeaderList *headers = &self->headers;
    TJSHeaderList *fields = &copy->headers.fields;
    copy->headers.origin = headers->origin ? fields : NULL; /* immutable headers are as they were fetched */
    if (headers->uncopied ? append_received(fields, headers->uncopied)
                          : tjs_header_list_extend(fields, &headers->fields)) {
        return copy;
    }
    tjs_response_head_free(copy);
    TJS_FailOutOfMemory(call);
    return NULL;
}

void tjs_records_ResponseHead_mark_fetched(TJSCall *call, tjs_records_ResponseHead *self, TJSString url) {
    mark_fetched(with_text(call, self));
    require_memory(call, set_text(&self->headers, &self->url, tjs_to_http_text(url)));
}

uint16_t tjs_records_ResponseHead_get_status(TJSCall *call, tjs_records_ResponseHead *self) {
    (void)call;
    return self->status;
}

void tjs_records_ResponseHead_set_status(TJSCall *call, tjs_records_ResponseHead *self, uint16_t value) {
    (void)call;
    self->status = value;
}

TJSString tjs_records_ResponseHead_get_status_text(TJSCall *call, tjs_records_ResponseHead *self) {
    return tjs_bytes_to_script(call, tjs_http_text(with_text(call, self)->status_text));
}

/* Checked here too, since scripts can replace the built-in functions that the first check uses. */
void tjs_records_ResponseHead_set_status_text(TJSCall *call, tjs_records_ResponseHead *self, TJSString value) {
    TJSHttpText bytes;
    if (tjs_bytes_from_script(call, value, &bytes) && strcspn(bytes.data, "\r\n") == bytes.length) {
        require_memory(call, set_text(&self->headers, &with_text(call, self)->status_text, bytes));
    } else {
        TJS_Fail(call, "TypeError", NULL, "the status text is not valid");
    }
}

tjs_records_HeadType tjs_records_ResponseHead_get_type(TJSCall *call, tjs_records_ResponseHead *self) {
    (void)call;
    return self->type;
}

TJSString tjs_records_ResponseHead_get_url(TJSCall *call, tjs_records_ResponseHead *self) {
    (void)call;
    return TJS_String(with_text(call, self)->url);
}

bool tjs_records_ResponseHead_get_is_redirected(TJSCall *call, tjs_records_ResponseHead *self) {
    (void)call;
    return self->is_redirected;
}

bool tjs_records_ResponseHead_get_is_immutable(TJSCall *call, tjs_records_ResponseHead *self) {
    (void)call;
    return self->is_immutable;
}

void tjs_records_ResponseHead_set_is_immutable(TJSCall *call, tjs_records_ResponseHead *self, bool value) {
    (void)call;
    self->is_immutable = value;
}
