#include "modules/resolve/import_map.h"

#include "modules/common/files.h"
#include "modules/common/json.h"
#include "modules/common/location.h"
#include "runtime/entry.h"

/* Keys that match whole, or as prefixes if they end in a slash. Only prefixes up to `longest_key` are worth trying. */
typedef struct PrefixTable {
    TJSTable entries;
    size_t longest_key;
} PrefixTable;

struct TJSImportMap {
    PrefixTable imports; /* to URLs; NULL blocks the specifier */
    PrefixTable scopes;  /* to tables like `imports` */
    TJSTable integrity;
};

typedef struct Parser {
    TJSRuntime *runtime;
    JSContext *ctx;
    const char *base;
    const char *name;
    bool is_manifest;
} Parser;

typedef int EntryParser(const Parser *parser, const char *key, JSValueConst value, void *table);

static void free_specifier_map(JSContext *ctx, void *value) {
    PrefixTable *table = value;
    tjs_table_free(ctx, &table->entries, js_free);
    js_free(ctx, table);
}

static void free_map(JSContext *ctx, TJSImportMap *map) {
    if (map) {
        tjs_table_free(ctx, &map->imports.entries, js_free);
        tjs_table_free(ctx, &map->scopes.entries, free_specifier_map);
        tjs_table_free(ctx, &map->integrity, js_free);
        js_free(ctx, map);
    }
}

/* ---- Parsing ---- */

static int warn(const Parser *parser, const char *key, const char *problem) {
    char *text = tjs_sprintf(parser->ctx, "Warning: in %s, \"%s\" %s", parser->name, key, problem);
    if (!text) {
        return -1;
    }
    tjs_log(parser->runtime, TJS_LOG_WARN, text, strlen(text));
    js_free(parser->ctx, text);
    return 0;
}

/* Takes `value`. A later key replaces an earlier one that has the same URL. */
static int put(JSContext *ctx, TJSTable *table, const char *key, void *value, void (*free_value)(JSContext *, void *)) {
    TJSTableSlot *slot = tjs_table_add(ctx, table, key);
    void *unused = slot ? slot->value : value;
    if (slot) {
        slot->value = value;
    }
    if (unused) {
        free_value(ctx, unused);
    }
    return slot ? 0 : -1;
}

static void note_key_length(PrefixTable *table, const char *key) {
    size_t length = strlen(key);
    table->longest_key = length > table->longest_key ? length : table->longest_key;
}

static int parse_entries(const Parser *parser, JSValueConst object, const char *label, EntryParser *parse_entry,
                         void *table) {
    JSContext *ctx = parser->ctx;
    if (!tjs_is_json_object(object)) {
        return tjs_fail(ctx, "In %s, \"%s\" must be an object", parser->name, label);
    }
    JSPropertyEnum *keys;
    uint32_t count;
    if (JS_GetOwnPropertyNames(ctx, &keys, &count, object, JS_GPN_STRING_MASK) < 0) {
        return -1;
    }
    int result = 0;
    for (uint32_t i = 0; i < count && result == 0; i++) {
        const char *key = JS_AtomToCString(ctx, keys[i].atom);
        JSValue value = JS_GetProperty(ctx, object, keys[i].atom);
        result = key && !JS_IsException(value) ? parse_entry(parser, key, value, table) : -1;
        JS_FreeValue(ctx, value);
        JS_FreeCString(ctx, key);
    }
    JS_FreePropertyEnum(ctx, keys, count);
    return result;
}

/* Sets `*url` to NULL for an address that blocks its key. */
static int parse_address(const Parser *parser, const char *key, JSValueConst value, char **url) {
    *url = NULL;
    if (!JS_IsString(value)) {
        return JS_IsNull(value) ? 0 : warn(parser, key, "is blocked: its address is no string");
    }
    const char *address = JS_ToCString(parser->ctx, value);
    int result = address ? tjs_parse_specifier(parser->ctx, address, parser->base, url) : -1;
    JS_FreeCString(parser->ctx, address);
    if (result < 0) {
        return -1;
    }
    if (!*url) {
        return warn(parser, key, "is blocked: its address must be a URL or start with \"./\", \"../\" or \"/\"");
    }
    if (tjs_ends_with(key, "/") && !tjs_ends_with(*url, "/")) {
        js_free(parser->ctx, *url);
        *url = NULL;
        return warn(parser, key, "is blocked: it ends in \"/\", so its address must too");
    }
    return 0;
}

static int parse_mapping(const Parser *parser, const char *key, JSValueConst value, void *table) {
    PrefixTable *mappings = table;
    if (!*key) {
        return warn(parser, key, "is ignored: a specifier cannot be empty");
    }
    char *key_url;
    char *address;
    if (tjs_parse_specifier(parser->ctx, key, parser->base, &key_url) < 0) {
        return -1;
    }
    int result = parse_address(parser, key, value, &address);
    if (result == 0) {
        note_key_length(mappings, key_url ? key_url : key);
        result = put(parser->ctx, &mappings->entries, key_url ? key_url : key, address, js_free);
    }
    js_free(parser->ctx, key_url);
    return result;
}

static int parse_scope(const Parser *parser, const char *key, JSValueConst value, void *table) {
    JSContext *ctx = parser->ctx;
    PrefixTable *scopes = table;
    PrefixTable *mappings = js_mallocz(ctx, sizeof(*mappings));
    char *url = NULL;
    if (!mappings) {
        return -1;
    }
    if (parse_entries(parser, value, key, parse_mapping, mappings) < 0 ||
        tjs_join_url(ctx, key, parser->base, &url) < 0) {
        free_specifier_map(ctx, mappings);
        return -1;
    }
    if (!url) {
        free_specifier_map(ctx, mappings);
        return warn(parser, key, "is ignored: a scope must be a URL");
    }
    note_key_length(scopes, url);
    int result = put(ctx, &scopes->entries, url, mappings, free_specifier_map);
    js_free(ctx, url);
    return result;
}

static int parse_integrity(const Parser *parser, const char *key, JSValueConst value, void *table) {
    JSContext *ctx = parser->ctx;
    char *url;
    if (!JS_IsString(value)) {
        return warn(parser, key, "is not checked: its integrity is no string");
    }
    if (tjs_parse_specifier(ctx, key, parser->base, &url) < 0) {
        return -1;
    }
    if (!url) {
        return warn(parser, key,
                    "is not checked: an integrity key must be a URL or start with \"./\", \"../\" or \"/\"");
    }
    const char *metadata = JS_ToCString(ctx, value);
    char *copy = metadata ? js_strdup(ctx, metadata) : NULL;
    int result = copy ? put(ctx, table, url, copy, js_free) : -1;
    JS_FreeCString(ctx, metadata);
    js_free(ctx, url);
    return result;
}

static int parse_section(const Parser *parser, const char *key, JSValueConst value, void *table) {
    TJSImportMap *map = table;
    if (strcmp(key, "imports") == 0) {
        return parse_entries(parser, value, key, parse_mapping, &map->imports);
    }
    if (strcmp(key, "scopes") == 0) {
        return parse_entries(parser, value, key, parse_scope, &map->scopes);
    }
    if (strcmp(key, "integrity") == 0) {
        return parse_entries(parser, value, key, parse_integrity, &map->integrity);
    }
    if (parser->is_manifest || strcmp(key, "$schema") == 0) {
        return 0;
    }
    return warn(parser, key, "is ignored: mappings belong under \"imports\" or \"scopes\"");
}

int tjs_import_map_set(TJSModules *modules, JSValueConst json, const char *base, const char *name, bool is_manifest) {
    JSContext *ctx = modules->ctx;
    if (modules->import_map) {
        return tjs_fail(ctx, "Cannot use %s: a runtime takes only one import map", name);
    }
    if (modules->has_imported) {
        return tjs_fail(ctx, "Cannot use %s: an import map must be set before the first import", name);
    }
    if (!tjs_is_json_object(json)) {
        return tjs_fail(ctx, "Cannot use %s: an import map must be a JSON object", name);
    }
    Parser parser = {modules->runtime, ctx, base, name, is_manifest};
    TJSImportMap *map = js_mallocz(ctx, sizeof(*map));
    if (!map || parse_entries(&parser, json, name, parse_section, map) < 0) {
        free_map(ctx, map);
        return -1;
    }
    modules->import_map = map;
    modules->free_import_map = free_map;
    return 0;
}

static int set_from_bytes(TJSModules *modules, const TJSContent *bytes, const char *base, const char *name) {
    JSContext *ctx = modules->ctx;
    JSValue json = tjs_parse_json_bytes(ctx, bytes, name);
    char *base_url = JS_IsException(json) ? NULL : tjs_locate(ctx, base);
    int result = base_url ? tjs_import_map_set(modules, json, base_url, name, false) : -1;
    js_free(ctx, base_url);
    JS_FreeValue(ctx, json);
    return result;
}

int TJS_SetImportMap(TJSRuntime *runtime, const char *json, size_t length, const char *base) {
    TJSModules *modules = tjs_modules(runtime);
    TJSContent bytes;
    if (!modules || tjs_content_copy(modules->ctx, &bytes, json, length) < 0) {
        return -1;
    }
    TJSEntry entry;
    tjs_enter(runtime, &entry, NULL);
    int result =
        tjs_leave_with_status(runtime, &entry, set_from_bytes(modules, &bytes, base ? base : "./", "<import map>"));
    tjs_content_free(modules->ctx, &bytes);
    return result;
}

int TJS_LoadImportMap(TJSRuntime *runtime, const char *path) {
    TJSModules *modules = tjs_modules(runtime);
    TJSContent bytes;
    if (!modules) {
        return -1;
    }
    JSContext *ctx = modules->ctx;
    if (tjs_read_whole_file(ctx, path, modules->options.max_size, &bytes) < 0) {
        return tjs_explain(ctx, "Cannot read the import map");
    }
    TJSEntry entry;
    tjs_enter(runtime, &entry, NULL);
    /* Modules are known by their real paths, which scopes must match. */
    char *real_path = tjs_resolve_links(ctx, path);
    int result =
        tjs_leave_with_status(runtime, &entry, real_path ? set_from_bytes(modules, &bytes, real_path, real_path) : -1);
    js_free(ctx, real_path);
    tjs_content_free(ctx, &bytes);
    return result;
}

/* ---- Resolution ---- */

/* The longest key that is `text`, or a prefix of it that ends in a slash, among those shorter than `limit`. */
static const TJSTableSlot *find_longest(const PrefixTable *table, const char *text, size_t limit) {
    size_t whole = strlen(text);
    size_t length = whole < table->longest_key ? whole : table->longest_key;
    for (length = length < limit ? length : limit - 1; length > 0; length--) {
        const TJSTableSlot *slot =
            length == whole || text[length - 1] == '/' ? tjs_table_find(&table->entries, text, length) : NULL;
        if (slot) {
            return slot;
        }
    }
    return NULL;
}

static bool has_special_scheme(const char *url) {
    return tjs_is_http_url(url) || tjs_starts_with(url, "file:") || tjs_starts_with(url, "ftp:") ||
           tjs_starts_with(url, "ws:") || tjs_starts_with(url, "wss:");
}

static const TJSTableSlot *find_mapping(const PrefixTable *mappings, const char *key, bool allows_prefix) {
    return allows_prefix ? find_longest(mappings, key, SIZE_MAX) : tjs_table_find(&mappings->entries, key, strlen(key));
}

static int apply_mapping(JSContext *ctx, const TJSTableSlot *mapping, const char *key, char **url) {
    const char *address = mapping->value;
    const char *rest = key + mapping->key_length;
    if (!address) {
        return tjs_fail(ctx, "the import map blocks it: the entry \"%s\" is null or invalid", mapping->key);
    }
    if (!*rest) {
        *url = js_strdup(ctx, address);
        return *url ? 0 : -1;
    }
    if (tjs_join_url(ctx, rest, address, url) < 0) {
        return -1;
    }
    if (!*url || !tjs_starts_with(*url, address)) {
        js_free(ctx, *url);
        *url = NULL;
        return tjs_fail(ctx, "the import map's prefix \"%s\" leads to %s, and \"%s\" is no path below that",
                        mapping->key, address, rest);
    }
    return 0;
}

int tjs_import_map_resolve(JSContext *ctx, const TJSImportMap *map, const char *specifier, const char *as_url,
                           const char *importer, char **url) {
    *url = NULL;
    if (!map) {
        return 0;
    }
    const char *key = as_url ? as_url : specifier;
    bool allows_prefix = !as_url || has_special_scheme(as_url);
    const TJSTableSlot *mapping = NULL;
    for (const TJSTableSlot *scope = find_longest(&map->scopes, importer, SIZE_MAX); scope && !mapping;
         scope = find_longest(&map->scopes, importer, scope->key_length)) {
        mapping = find_mapping(scope->value, key, allows_prefix);
    }
    mapping = mapping ? mapping : find_mapping(&map->imports, key, allows_prefix);
    return mapping ? apply_mapping(ctx, mapping, key, url) : 0;
}

const char *tjs_import_map_integrity(const TJSImportMap *map, const char *url) {
    return map ? tjs_table_get(&map->integrity, url) : NULL;
}

bool tjs_import_map_has_integrity(const TJSImportMap *map) {
    return map && map->integrity.count > 0;
}
