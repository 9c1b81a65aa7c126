#include "native/sqlite_values.h"

#include "sqlite/library.h"

#include <math.h>

#define LARGEST_SAFE_INTEGER INT64_C(9007199254740991)

static bool is_safe_integer(double number) {
    return fabs(number) <= (double)LARGEST_SAFE_INTEGER && trunc(number) == number && !(number == 0 && signbit(number));
}

static int bind_value(sqlite3_stmt *statement, int index, const tjs_sqlite_Value *value) {
    switch (value->tag) {
    case TJS_SQLITE_VALUE_NUMBER:
        return is_safe_integer(value->as.number)
                   ? tjs_sqlite->sqlite3_bind_int64(statement, index, (int64_t)value->as.number)
                   : tjs_sqlite->sqlite3_bind_double(statement, index, value->as.number);
    case TJS_SQLITE_VALUE_BIGINT:
        return tjs_sqlite->sqlite3_bind_int64(statement, index, value->as.bigint);
    case TJS_SQLITE_VALUE_STRING:
        return tjs_sqlite->sqlite3_bind_text64(statement, index, value->as.string.data, value->as.string.length,
                                               SQLITE_STATIC, SQLITE_UTF8);
    default:
        return tjs_sqlite->sqlite3_bind_blob64(statement, index, value->as.uint8_array.data,
                                               value->as.uint8_array.length, SQLITE_STATIC);
    }
}

int tjs_sqlite_bind_row(sqlite3_stmt *statement, tjs_sqlite_Row parameters) {
    int status = SQLITE_OK;
    for (size_t i = 0; i < parameters.length && status == SQLITE_OK; i++) {
        const tjs_sqlite_NullableValue *cell = &parameters.items[i];
        int index = (int)i + 1;
        status = cell->has_value ? bind_value(statement, index, &cell->value)
                                 : tjs_sqlite->sqlite3_bind_null(statement, index);
    }
    return status;
}

static tjs_sqlite_Value from_integer(int64_t integer) {
    if (integer < -LARGEST_SAFE_INTEGER || integer > LARGEST_SAFE_INTEGER) {
        return (tjs_sqlite_Value){.tag = TJS_SQLITE_VALUE_BIGINT, .as.bigint = integer};
    }
    return (tjs_sqlite_Value){.tag = TJS_SQLITE_VALUE_NUMBER, .as.number = (double)integer};
}

static bool read_cell(sqlite3_stmt *statement, int column, tjs_sqlite_NullableValue *cell) {
    int type = tjs_sqlite->sqlite3_column_type(statement, column);
    *cell = (tjs_sqlite_NullableValue){.has_value = type != SQLITE_NULL};
    tjs_sqlite_Value *value = &cell->value;
    switch (type) {
    case SQLITE_INTEGER:
        *value = from_integer(tjs_sqlite->sqlite3_column_int64(statement, column));
        return true;
    case SQLITE_FLOAT:
        value->tag = TJS_SQLITE_VALUE_NUMBER;
        value->as.number = tjs_sqlite->sqlite3_column_double(statement, column);
        return true;
    case SQLITE_TEXT:
        value->tag = TJS_SQLITE_VALUE_STRING;
        value->as.string.data = (const char *)tjs_sqlite->sqlite3_column_text(statement, column);
        value->as.string.length = (size_t)tjs_sqlite->sqlite3_column_bytes(statement, column);
        return value->as.string.data != NULL;
    case SQLITE_BLOB: {
        size_t length = (size_t)tjs_sqlite->sqlite3_column_bytes(statement, column);
        uint8_t *data = (uint8_t *)tjs_sqlite->sqlite3_column_blob(statement, column);
        value->tag = TJS_SQLITE_VALUE_UINT8_ARRAY;
        value->as.uint8_array = (TJSBytes){.data = data, .length = length};
        return data != NULL || length == 0;
    }
    default:
        return true;
    }
}

bool tjs_sqlite_read_row(sqlite3_stmt *statement, tjs_sqlite_NullableValue *cells, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!read_cell(statement, (int)i, &cells[i])) {
            return false;
        }
    }
    return true;
}
