#include "modules/package/package.h"

#include "base/system_error.h"
#include "modules/common/files.h"
#include "modules/common/location.h"
#include "modules/package/archive.h"
#include "modules/package/zip_file_source.h"

#include <inttypes.h>

typedef struct Package {
    const TJSZip *zip;
    zip_t *archive;
    TJSTable entries; /* from names, with forward slashes, to their index + 1 */
    const char *root; /* what the names of the app's files start with */
} Package;

static void close_package(TJSRuntime *runtime, void *state) {
    Package *package = state;
    if (package->zip && package->archive) {
        package->zip->zip_discard(package->archive);
    }
    tjs_table_free(TJS_GetJSContext(runtime), &package->entries, NULL);
    *package = (Package){0};
}

static const TJSPartType package_part = {.size = sizeof(Package), .close = close_package};

static int check_trailer(JSContext *ctx, uv_file file, const TJSTrailer *trailer) {
    if (trailer->version != TJS_TRAILER_VERSION) {
        return tjs_fail(ctx, "its archive is appended in format %d, but this library reads %d", trailer->version,
                        TJS_TRAILER_VERSION);
    }
    uint8_t digest[TJS_SHA256_SIZE];
    if (tjs_hash_file_range(ctx, file, trailer->archive_offset, trailer->archive_size, digest) < 0) {
        return -1;
    }
    if (memcmp(digest, trailer->digest, sizeof(digest)) != 0) {
        return tjs_fail(ctx, "the appended archive is damaged: its SHA-256 does not match");
    }
    return 0;
}

static int find_archive(JSContext *ctx, const char *path, TJSTrailer *trailer) {
    uv_stat_t status = {0};
    int file = tjs_open_for_reading(path, &status);
    if (file < 0) {
        return tjs_fail(ctx, "%s", TJS_SYSTEM_ERROR_TEXT(file));
    }
    int result = 0;
    if ((status.st_mode & S_IFMT) != S_IFREG || status.st_size == 0) {
        result = tjs_fail(ctx, "it is empty, or no regular file");
    } else if (tjs_read_trailer(file, status.st_size, trailer)) {
        result = check_trailer(ctx, file, trailer);
    } else {
        *trailer = (TJSTrailer){.archive_size = status.st_size};
    }
    tjs_close_file(file);
    return result;
}

static int open_archive(JSContext *ctx, Package *package, const char *path, const TJSTrailer *place) {
    const TJSZip *zip = package->zip;
    zip_error_t error;
    zip->zip_error_init(&error);
    zip_source_t *source = tjs_zip_file_source(zip, path, place->archive_offset, place->archive_size, &error);
    package->archive = source ? zip->zip_open_from_source(source, ZIP_RDONLY, &error) : NULL;
    if (!package->archive) {
        zip->zip_source_free(source);
        tjs_fail(ctx, "it cannot be read as a ZIP archive (%s)", zip->zip_error_strerror(&error));
    }
    zip->zip_error_fini(&error);
    return package->archive ? 0 : -1;
}

static int add_entry(TJSModules *modules, Package *package, zip_uint64_t index) {
    JSContext *ctx = modules->ctx;
    zip_stat_t status;
    if (package->zip->zip_stat_index(package->archive, index, 0, &status) < 0) {
        return tjs_fail(ctx, "%s", package->zip->zip_strerror(package->archive));
    }
    if (!tjs_is_below_root(status.name)) {
        return tjs_fail(ctx, "the entry \"%s\" escapes the package's root", status.name);
    }
    if (tjs_check_module_size(modules, status.size) < 0) {
        return tjs_explain(ctx, "the entry \"%s\"", status.name);
    }
    /* Some archivers write "./" first, and some on Windows write backslashes. */
    char *name = js_strdup(ctx, status.name + (tjs_starts_with(status.name, "./") ? 2 : 0));
    for (char *backslash = name; backslash && (backslash = strchr(backslash, '\\'));) {
        *backslash = '/';
    }
    TJSTableSlot *slot = name ? tjs_table_add(ctx, &package->entries, name) : NULL;
    js_free(ctx, name);
    if (slot && slot->value) {
        return tjs_fail(ctx, "it has two entries named \"%s\"", status.name);
    }
    if (slot) {
        slot->value = (void *)(uintptr_t)(index + 1);
    }
    return slot ? 0 : -1;
}

static int read_directory(TJSModules *modules, Package *package) {
    zip_int64_t count = package->zip->zip_get_num_entries(package->archive, 0);
    if (count > TJS_MAX_PACKAGE_ENTRIES) {
        return tjs_fail(modules->ctx, "it has %" PRId64 " entries, past the limit of %d", count,
                        TJS_MAX_PACKAGE_ENTRIES);
    }
    for (zip_int64_t index = 0; index < count; index++) {
        if (add_entry(modules, package, (zip_uint64_t)index) < 0) {
            return -1;
        }
    }
    /* People zip the folder itself as often as its content. */
    bool is_wrapped = !tjs_table_get(&package->entries, "app.json") && tjs_table_get(&package->entries, "app/app.json");
    package->root = is_wrapped ? "app/" : "";
    return 0;
}

int tjs_package_open(TJSModules *modules, const char *path) {
    JSContext *ctx = modules->ctx;
    Package *package = tjs_part(modules->runtime, &package_part);
    if (!package) {
        JS_ThrowOutOfMemory(ctx);
        return -1;
    }
    TJSTrailer place = {0};
    if (find_archive(ctx, path, &place) < 0 || !(package->zip = tjs_zip_library(ctx)) ||
        open_archive(ctx, package, path, &place) < 0 || read_directory(modules, package) < 0) {
        close_package(modules->runtime, package);
        return -1;
    }
    return 0;
}

void tjs_package_close(TJSModules *modules) {
    Package *package = tjs_find_part(modules->runtime, &package_part);
    if (package) {
        close_package(modules->runtime, package);
    }
}

static const Package *find_package(const TJSModules *modules, const char *url) {
    const Package *package = tjs_find_part(modules->runtime, &package_part);
    return package && package->archive && tjs_starts_with(url, TJS_PACKAGE_ROOT) ? package : NULL;
}

/* Sets `*number` to the entry's index + 1, or 0. */
static int find_entry(JSContext *ctx, const Package *package, const char *url, uintptr_t *number) {
    char *path = tjs_decoded_url_path(ctx, url);
    char *name = path ? tjs_sprintf(ctx, "%s%s", package->root, path + (*path == '/')) : NULL;
    *number = name && !tjs_ends_with(name, "/") ? (uintptr_t)tjs_table_get(&package->entries, name) : 0;
    js_free(ctx, path);
    js_free(ctx, name);
    return name ? 0 : -1;
}

bool tjs_package_has_entry(TJSModules *modules, const char *url) {
    const Package *package = find_package(modules, url);
    uintptr_t number;
    return package && find_entry(modules->ctx, package, url, &number) == 0 && number > 0;
}

/* Asks for one byte too many: that shows a size that was understated, and has libzip check the CRC. */
static int inflate_entry(JSContext *ctx, const TJSZip *zip, zip_file_t *file, size_t size, TJSContent *content) {
    char *data = js_malloc(ctx, size + 1);
    if (!data) {
        return -1;
    }
    size_t done = 0;
    zip_int64_t count;
    while ((count = zip->zip_fread(file, data + done, size + 1 - done)) > 0 && (done += (size_t)count) <= size) {
    }
    if (count != 0 || done != size) {
        js_free(ctx, data);
        return tjs_fail(ctx, "%s", count < 0 ? zip->zip_file_strerror(file) : "its size is not the stated one");
    }
    data[size] = '\0';
    *content = (TJSContent){data, size};
    return 0;
}

int tjs_package_read(TJSModules *modules, const char *url, TJSContent *content) {
    JSContext *ctx = modules->ctx;
    const Package *package = find_package(modules, url);
    uintptr_t number = 0;
    if (package && find_entry(ctx, package, url, &number) < 0) {
        return -1;
    }
    if (number == 0) {
        return tjs_fail(ctx, package ? "the package has no file %s" : "no open package has %s", url);
    }
    const TJSZip *zip = package->zip;
    zip_stat_t status;
    zip_file_t *file = NULL;
    int result;
    if (zip->zip_stat_index(package->archive, number - 1, 0, &status) < 0 ||
        !(file = zip->zip_fopen_index(package->archive, number - 1, 0))) {
        result = tjs_fail(ctx, "%s", zip->zip_strerror(package->archive));
    } else {
        result = inflate_entry(ctx, zip, file, (size_t)status.size, content);
        zip->zip_fclose(file);
    }
    return result < 0 ? tjs_explain(ctx, "%s cannot be read from the package", url) : 0;
}
