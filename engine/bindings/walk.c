#include "bindings/walk.h"

#include <stdlib.h>

/* One more than a value may have, for a list of arguments. */
enum {
    MOST_LEVELS = TJS_MAX_VALUE_DEPTH + 1
};

static bool has_fields(const TJSGlueType *type) {
    return type->kind == TJS_GLUE_STRUCT || type->kind == TJS_GLUE_TUPLE;
}

static bool is_container(const TJSGlueType *type) {
    return has_fields(type) || type->kind == TJS_GLUE_ARRAY || type->kind == TJS_GLUE_RECORD;
}

static TJSWalkLevel *level_at(TJSWalker *walker, size_t depth) {
    return depth < TJS_COUNT_OF(walker->first_levels) ? &walker->first_levels[depth] : &walker->further_levels[depth];
}

static bool enter(TJSWalker *walker, size_t depth, const TJSGlueType *type, char *value) {
    if (depth == TJS_COUNT_OF(walker->first_levels) && !walker->further_levels) {
        walker->further_levels = malloc(MOST_LEVELS * sizeof(TJSWalkLevel));
        walker->is_out_of_memory = !walker->further_levels;
    }
    walker->is_too_deep = depth == MOST_LEVELS;
    if (walker->is_too_deep || walker->is_out_of_memory) {
        return false;
    }
    TJSWalkLevel level = {type, value, 0, type->count};
    if (!has_fields(type)) {
        TJSSequence sequence = tjs_load_sequence(value);
        bool is_plain = type->kind == TJS_GLUE_ARRAY && (type->item->flags & TJS_GLUE_IS_PLAIN);
        level.parts = sequence.items;
        level.count = sequence.items && !is_plain ? sequence.length : 0;
    }
    *level_at(walker, depth) = level;
    return true;
}

static char *next_part(TJSWalker *walker, TJSWalkLevel *level, const TJSGlueType **type) {
    static const TJSGlueType key_type = {.kind = TJS_GLUE_STRING, .size = sizeof(TJSString)};
    const TJSGlueType *outer = level->type;
    size_t index = level->index++;
    if (has_fields(outer)) {
        *type = outer->fields[index].type;
        return level->parts + outer->fields[index].offset;
    }
    char *item = level->parts + index * tjs_item_size(outer);
    if (outer->kind == TJS_GLUE_RECORD) {
        walker->visit(walker, &key_type, item);
    }
    *type = outer->item;
    return item + outer->offset;
}

/* The one part of a value that is not a container, or NULL. */
static char *only_part(const TJSGlueType **type, char *value) {
    const TJSGlueType *outer = *type;
    if (outer->kind == TJS_GLUE_UNION) {
        uint32_t index = (uint32_t)tjs_load_int(value);
        if (index >= outer->count) {
            return NULL;
        }
        *type = outer->fields[index].type;
        return value + outer->fields[index].offset;
    }
    *type = outer->item;
    if (outer->kind == TJS_GLUE_OPTIONAL) {
        return tjs_optional_item(outer, value);
    }
    return outer->kind == TJS_GLUE_BOX ? tjs_load_pointer(value) : NULL;
}

void tjs_walk(TJSWalker *walker, const TJSGlueType *type, void *value) {
    size_t depth = 0;
    while (value || depth > 0) {
        if (!value) {
            TJSWalkLevel *level = level_at(walker, depth - 1);
            if (level->index < level->count) {
                value = next_part(walker, level, &type);
            } else {
                depth--;
            }
        } else if (type->flags & TJS_GLUE_IS_PLAIN) {
            value = NULL;
        } else {
            walker->visit(walker, type, value);
            if (is_container(type) && !enter(walker, depth++, type, value)) {
                return;
            }
            value = is_container(type) ? NULL : only_part(&type, value);
        }
    }
}

void tjs_walker_free(TJSWalker *walker) {
    free(walker->further_levels);
}
