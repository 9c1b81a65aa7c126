#include "sqlite/nesting.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_word_byte(unsigned char byte) {
    return byte >= 0x80 || byte == '_' || (byte >= '0' && byte <= '9') ||
           ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

static const char *skip_past(const char *sql, const char *closer) {
    const char *end = strstr(sql, closer);
    return end ? end + strlen(closer) : sql + strlen(sql);
}

/* Past one word, quoted text or comment, or else one byte. A doubled quote counts as two texts. */
static const char *skip_token(const char *sql) {
    if (*sql == '\'' || *sql == '"' || *sql == '`' || *sql == '[') {
        const char *end = strchr(sql + 1, *sql == '[' ? ']' : *sql);
        return end ? end + 1 : sql + strlen(sql);
    }
    if ((sql[0] == '-' && sql[1] == '-') || (sql[0] == '/' && sql[1] == '*')) {
        return skip_past(sql + 2, *sql == '-' ? "\n" : "*/");
    }
    const char *end = sql;
    while (is_word_byte((unsigned char)*end)) {
        end++;
    }
    return end > sql ? end : sql + 1;
}

static bool is_word(const char *start, const char *end, const char *word) {
    return (size_t)(end - start) == strlen(word) && strncasecmp(start, word, strlen(word)) == 0;
}

size_t tjs_sqlite_count_selects(const char *sql) {
    size_t count = 0;
    bool has_begun = false;
    bool continues_compound = false;
    for (const char *end; *sql && !(has_begun && *sql == ';'); sql = end) {
        end = skip_token(sql);
        if (is_word_byte((unsigned char)*sql)) {
            has_begun = true;
            count += is_word(sql, end, "select") && !continues_compound;
            continues_compound = is_word(sql, end, "union") || is_word(sql, end, "intersect") ||
                                 is_word(sql, end, "except") || (continues_compound && is_word(sql, end, "all"));
        }
    }
    return count;
}

/* FNV-1a, and like SQLite blind to the case of ASCII letters. */
static uint64_t hash_name(const char *name) {
    uint64_t hash = 0xcbf29ce484222325u;
    for (; *name; name++) {
        hash = (hash ^ (unsigned char)(*name >= 'A' && *name <= 'Z' ? *name | 0x20 : *name)) * 0x100000001b3u;
    }
    return hash;
}

static size_t find_view(const TJSSqliteViews *views, uint64_t hash) {
    size_t index = 0;
    while (index < views->count && views->name_hashes[index] != hash) {
        index++;
    }
    return index;
}

bool tjs_sqlite_add_view(TJSSqliteViews *views, const char *name, size_t limit) {
    uint64_t hash = hash_name(name);
    if (find_view(views, hash) < views->count) {
        return true;
    }
    uint64_t *grown = views->count < limit ? realloc(views->name_hashes, (views->count + 1) * sizeof *grown) : NULL;
    if (grown) {
        views->name_hashes = grown;
        grown[views->count++] = hash;
    }
    return grown != NULL;
}

void tjs_sqlite_remove_view(TJSSqliteViews *views, const char *name) {
    size_t index = find_view(views, hash_name(name));
    if (index < views->count) {
        views->name_hashes[index] = views->name_hashes[--views->count];
    }
}

void tjs_sqlite_free_views(TJSSqliteViews *views) {
    free(views->name_hashes);
    *views = (TJSSqliteViews){0};
}
