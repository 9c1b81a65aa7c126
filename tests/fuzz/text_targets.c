/* The parsers that need no runtime. */
#include "fuzz/target.h"

#include "base/base64.h"
#include "base/utf8.h"
#include "encoding/text_decoder.h"
#include "modules/load/freshness.h"
#include "modules/load/scan.h"
#include "net/connection/proxy.h"
#include "net/http/syntax.h"
#include "net/socket/address.h"
#include "runtime/directive.h"
#include "runtime/frames.h"
#include "url/url.h"

#include <stdlib.h>
#include <string.h>

/* ---- URLs: a base, a URL, and a value for each setter, a line each ---- */

static TJSUrlStatus parse_url(TJSUrl *url, const char *text, const TJSUrl *base) {
    char *exact = copy_exactly(text, strlen(text));
    TJSUrlStatus status = tjs_url_parse(url, exact, strlen(text), base);
    free(exact);
    return status;
}

static void check_parts(const TJSUrl *url) {
    CHECK_INT(strlen(url->href), url->length);
    for (TJSUrlPart part = TJS_URL_HREF; part <= TJS_URL_HASH; part++) {
        TJSUrlText text = tjs_url_get(url, part);
        CHECK(text.length == 0 || (text.data >= url->href && text.data + text.length <= url->href + url->length));
    }
    free(tjs_url_origin(url));
}

static void run_url(char *data, size_t size) {
    (void)size;
    TJSUrl base, url, again;
    bool has_base = parse_url(&base, take_line(&data), NULL) == TJS_URL_OK;
    if (parse_url(&url, take_line(&data), has_base ? &base : NULL) == TJS_URL_OK) {
        check_parts(&url);
        /* What the host is asked about must be what is then connected to. The standard has exceptions for file:. */
        if (CHECK_INT(parse_url(&again, url.href, NULL), TJS_URL_OK) && url.scheme != TJS_URL_SCHEME_FILE) {
            CHECK_TEXT(again.href, url.href);
        }
        tjs_url_free(&again);
        char *path = NULL;
        if (tjs_url_to_path(&url, &path) == TJS_URL_OK) {
            free(path);
        }
        for (TJSUrlPart part = TJS_URL_PROTOCOL; part <= TJS_URL_HASH && *data; part++) {
            const char *value = take_line(&data);
            CHECK_INT(tjs_url_set(&url, part, value, strlen(value)), TJS_URL_OK);
            check_parts(&url);
        }
    }
    tjs_url_free(&url);
    tjs_url_free(&base);
}

const Target url_target = {
    "url", run_url,
    (const Seed[]){
        SEED("https://u:p@a.example:8/b/c?q#f\n../%2e/d\\e?é#`\nws\nü\n:\nh:80\n[::1]\n9\n/..//\n'\n#"),
        SEED("\nhttp://Bücher.xn--nxasmq6b。אב\u200d.example"),
        SEED("\nhttp://0x7f.01.65535/\n\n\n\n[1:2::ffff:1.2.3.4]"),
        SEED("file://localhost/C|/a\n//host/%00/.."),
        SEED("blob:https://a.example/x \n#f"),
        {0},
    }};

/* ---- Text decoders: a byte for the encoding, one for where to cut, and the text ---- */

static char *decode(const char *name, const char *data, size_t size, size_t cut, size_t *length) {
    TJSTextDecoder decoder;
    CHECK_INT(tjs_text_decoder_open(&decoder, name, false), TJS_TEXT_DECODER_OK);
    char *text = malloc(tjs_text_decoder_bound(cut) + tjs_text_decoder_bound(size - cut));
    *length = (size_t)tjs_text_decoder_run(&decoder, (const uint8_t *)data, cut, false, text);
    CHECK(*length <= tjs_text_decoder_bound(cut));
    *length += (size_t)tjs_text_decoder_run(&decoder, (const uint8_t *)data + cut, size - cut, true, text + *length);
    tjs_text_decoder_close(&decoder);
    return text;
}

static bool is_utf8(const char *text, size_t length) {
    TJSUtf8State state = {0};
    return tjs_utf8_check(&state, (const uint8_t *)text, length) && state.missing_count == 0;
}

static void run_decoder(char *data, size_t size) {
    static const char *const names[] = {"utf-8",  "utf-16le",    "utf-16be",  "gb18030", "big5",
                                        "euc-jp", "iso-2022-jp", "shift_jis", "euc-kr",  "windows-1252"};
    if (size < 2) {
        return;
    }
    const char *name = names[(uint8_t)data[0] % (sizeof names / sizeof *names)];
    size_t length, pieced_length;
    char *whole = decode(name, data + 2, size - 2, 0, &length);
    char *pieced = decode(name, data + 2, size - 2, (uint8_t)data[1] % (size - 1), &pieced_length);
    CHECK(is_utf8(whole, length));
    CHECK(length == pieced_length && memcmp(whole, pieced, length) == 0);
    if (name == names[0]) {
        CHECK_INT(is_utf8(data + 2, size - 2), length == size - 2 && memcmp(whole, data + 2, length) == 0);
    }
    free(whole);
    free(pieced);
}

const Target decoder_target = {"decoder", run_decoder,
                               (const Seed[]){
                                   SEED("\0\2a\xf0\x9f\x98\x80\xed\xa0\x80"),
                                   SEED("\1\3\x3d\xd8\x00\xde"),
                                   SEED("\3\2\x81\x30\x81\x30\x90\x30\x81\x30"),
                                   SEED("\4\1\x88\x62"),
                                   SEED("\5\2\x8f\xb0\xa1\x8e\xa1"),
                                   SEED("\6\2\x1b$B\x30\x21\x1b(I\x21\x1b(B"),
                                   {0},
                               }};

/* ---- What reads source text, stack traces and SQL ---- */

static bool check_import(const TJSScannedImport *import, void *end) {
    return CHECK(import->specifier + import->specifier_length <= (char *)end &&
                 (!import->type || import->type + import->type_length <= (char *)end));
}

static void run_source(char *data, size_t size) {
    tjs_scan_imports(data, size, check_import, data + size);
    size_t count;
    free(tjs_parse_frames(data, &count));

    char *exact = copy_exactly(data, size);
    CHECK(tjs_skip_blanks(exact, exact + size) <= exact + size);
    tjs_skip_strict_directive(exact, exact + size);
    TJS_FreeString(TJS_FormatSourceLine(exact, size, (int)(size % 3) + 1, (int)(size / 2)));
    if (tjs_base64_decode(exact, &count, exact, size)) {
        CHECK(count <= size);
    }
    free(exact);
}

const Target source_target = {"source", run_source,
                              (const Seed[]){
                                  SEED("/* a */ 'use strict';\r\nimport a, {b as c} from './d' with {type: 'json'};"),
                                  SEED("#!x\nexport * as e from \"f\"; `${import('g')}` / /[/]\\//.test(h) // \u2028"),
                                  SEED("    at f (a (b).js:1:2)\n    at <anonymous> (native)\n    at c.js:-1:3\n"),
                                  SEED("SELECT '', [a] /* */ UNION ALL SELECT -- \n;"),
                                  SEED("aGVs bG8-_w=="),
                                  {0},
                              }};

/* ---- Settings and header values, a line each ---- */

static void run_settings(char *data, size_t size) {
    (void)size;
    const char *first = take_line(&data);
    const char *second = take_line(&data);
    TJSProxy proxy;
    if (tjs_proxy_parse(&proxy, first) == TJS_URL_OK) {
        CHECK(!strchr(proxy.public_url, '@'));
        free(proxy.url);
        free(proxy.public_url);
    }
    TJSUrl url;
    if (parse_url(&url, first, NULL) == TJS_URL_OK && url.scheme == TJS_URL_SCHEME_HTTP) {
        tjs_proxy_is_excepted(second, &url);
    }
    tjs_url_free(&url);

    char normal[TJS_HOST_SIZE], again[TJS_HOST_SIZE];
    if (tjs_host_normalize(second, normal) && CHECK(tjs_host_normalize(normal, again))) {
        CHECK_TEXT(again, normal);
    }
    CHECK(tjs_http_parse_length(second) >= -1);
    TJSHttpHeader headers[] = {
        {"Cache-Control", first}, {"Expires", second}, {"Date", take_line(&data)}, {"Age", data}};
    TJSTransferResponse response = {.status = 200, .headers = headers, .header_count = 4};
    CHECK(tjs_read_freshness(&response, 1700000000).lifetime >= -1);
}

const Target settings_target = {
    "settings", run_settings,
    (const Seed[]){
        SEED("socks5h://u:p@[::1]:1080/\n::1%lo"),
        SEED("http://10.1.2.3:80\n*.a.example, 10.0.0.0/8 [::1]:80,::/0"),
        SEED("max-age=\"60\", no-cache\nSun, 06 Nov 1994 08:49:37 GMT\nSunday, 06-Nov-94 08:49:37 GMT\n9"),
        SEED("public\nSun Nov  6 08:49:37 1994\n\n99999999999999999999"),
        {0},
    }};
