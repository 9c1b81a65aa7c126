/* Writes an app folder as a .tpk, alone or behind a copy of an executable. */
#include "base/system_error.h"
#include "modules/common/files.h"
#include "modules/common/location.h"
#include "modules/common/source.h"
#include "modules/package/archive.h"
#include "modules/package/manifest.h"
#include "modules/package/zip_file_source.h"

enum {
    COPY_SIZE = 64 * 1024,
    MAX_FOLDER_DEPTH = 64,
};

typedef struct Packer {
    TJSModules *modules;
    JSContext *ctx;
    const TJSZip *zip;
    zip_t *archive;
    const char *root; /* a real path, as is `output` */
    const char *output;
    size_t entry_count;
} Packer;

/* Takes `source`, which may be NULL. */
static int add_source(Packer *packer, const char *name, zip_source_t *source) {
    if (!source) {
        return tjs_fail(packer->ctx, "cannot read %s/%s", packer->root, name);
    }
    if (packer->zip->zip_file_add(packer->archive, name, source, ZIP_FL_ENC_UTF_8) < 0) {
        packer->zip->zip_source_free(source);
        return tjs_fail(packer->ctx, "cannot add %s: %s", name, packer->zip->zip_strerror(packer->archive));
    }
    if (++packer->entry_count > TJS_MAX_PACKAGE_ENTRIES) {
        return tjs_fail(packer->ctx, "it has more files than the limit of %d", TJS_MAX_PACKAGE_ENTRIES);
    }
    return 0;
}

static int add_file(Packer *packer, const char *name, const char *path) {
    uv_stat_t status = {0};
    int file = tjs_open_for_reading(path, &status);
    if (file < 0) {
        return tjs_fail(packer->ctx, "%s: %s", path, TJS_SYSTEM_ERROR_TEXT(file));
    }
    tjs_close_file(file);
    if (tjs_check_module_size(packer->modules, status.st_size) < 0) {
        return tjs_explain(packer->ctx, "%s", path);
    }
    if (add_source(packer, name, tjs_zip_file_source(packer->zip, path, 0, status.st_size, NULL)) < 0) {
        return -1;
    }
    /* ZIP keeps a Unix mode in the upper half of the attributes. */
    packer->zip->zip_file_set_external_attributes(packer->archive, packer->entry_count - 1, 0, ZIP_OPSYS_UNIX,
                                                  (zip_uint32_t)status.st_mode << 16);
    return 0;
}

static int add_folder(Packer *packer, const char *prefix, int depth);

/* A link is packed as what it leads to, which must be part of the app. */
static int add_resolved(Packer *packer, const char *name, const char *path, int depth) {
    JSContext *ctx = packer->ctx;
    size_t root_length = strlen(packer->root);
    if (strncmp(path, packer->root, root_length) != 0 || (path[root_length] != '/' && path[root_length] != '\0')) {
        return tjs_fail(ctx, "the link %s escapes the package's root: it leads to %s", name, path);
    }
    if (strchr(name, '\\') || !tjs_is_below_root(name)) {
        return tjs_fail(ctx, "the name %s would mean another file on Windows", name);
    }
    uint64_t type = tjs_file_type(path);
    if (type != S_IFDIR) {
        return type == S_IFREG ? add_file(packer, name, path)
                               : tjs_fail(ctx, "%s is neither a file nor a folder", name);
    }
    if (depth == MAX_FOLDER_DEPTH) {
        return tjs_fail(ctx, "%s is more than %d folders deep, or its links go round", name, MAX_FOLDER_DEPTH);
    }
    char *prefix = tjs_sprintf(ctx, "%s/", name);
    int result = prefix ? add_folder(packer, prefix, depth + 1) : -1;
    js_free(ctx, prefix);
    return result;
}

static int add_member(Packer *packer, const char *prefix, const char *member, int depth) {
    JSContext *ctx = packer->ctx;
    char *name = tjs_sprintf(ctx, "%s%s", prefix, member);
    char *joined = name ? tjs_sprintf(ctx, "%s/%s", packer->root, name) : NULL;
    char *path = joined ? tjs_resolve_links(ctx, joined) : NULL;
    int result = path ? 0 : -1;
    if (path && strcmp(name, TJS_MANIFEST_NAME) != 0 && strcmp(member, ".git") != 0 &&
        strcmp(path, packer->output) != 0) {
        result = add_resolved(packer, name, path, depth);
    }
    js_free(ctx, path);
    js_free(ctx, joined);
    js_free(ctx, name);
    return result;
}

static int add_folder(Packer *packer, const char *prefix, int depth) {
    char *path = tjs_sprintf(packer->ctx, "%s/%s", packer->root, prefix);
    if (!path) {
        return -1;
    }
    uv_fs_t request;
    int status = uv_fs_scandir(NULL, &request, path, 0, NULL);
    int result = status < 0 ? tjs_fail(packer->ctx, "%s: %s", path, TJS_SYSTEM_ERROR_TEXT(status)) : 0;
    for (uv_dirent_t member; result == 0 && uv_fs_scandir_next(&request, &member) == 0;) {
        result = add_member(packer, prefix, member.name, depth);
    }
    uv_fs_req_cleanup(&request);
    js_free(packer->ctx, path);
    return result;
}

/* Builds the archive in `memory`. */
static int fill_archive(Packer *packer, zip_source_t *memory, const TJSContent *manifest) {
    const TJSZip *zip = packer->zip;
    packer->archive = zip->zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    if (!packer->archive) {
        JS_ThrowOutOfMemory(packer->ctx);
        return -1;
    }
    zip->zip_source_keep(memory);
    int result =
        add_source(packer, TJS_MANIFEST_NAME, zip->zip_source_buffer_create(manifest->data, manifest->size, 0, NULL));
    result = result < 0 ? -1 : add_folder(packer, "", 0);
    if (result == 0 && zip->zip_close(packer->archive) < 0) {
        result = tjs_fail(packer->ctx, "%s", zip->zip_strerror(packer->archive));
    }
    if (result < 0) {
        zip->zip_discard(packer->archive);
    }
    return result;
}

/* Copies the program without any archive that it carries. Returns a libuv error code, as does the next. */
static int copy_program(const char *executable, uv_file output, char *buffer, uint64_t *size) {
    uv_stat_t status = {0};
    TJSTrailer trailer;
    int file = tjs_open_for_reading(executable, &status);
    if (file < 0) {
        return file;
    }
    *size = tjs_read_trailer(file, status.st_size, &trailer) ? trailer.archive_offset : status.st_size;
    int result = 0;
    for (uint64_t done = 0; result == 0 && done < *size; done += COPY_SIZE) {
        size_t count = *size - done < COPY_SIZE ? (size_t)(*size - done) : COPY_SIZE;
        result = tjs_read_exactly(file, buffer, count, (int64_t)done);
        result = result < 0 ? result : tjs_write_exactly(output, buffer, count, -1);
    }
    tjs_close_file(file);
    return result;
}

static int copy_archive(const TJSZip *zip, zip_source_t *memory, uv_file output, char *buffer, uint64_t *size) {
    if (zip->zip_source_open(memory) < 0) {
        return UV_EIO;
    }
    int result = 0;
    for (zip_int64_t count; result == 0 && (count = zip->zip_source_read(memory, buffer, COPY_SIZE)) != 0;) {
        result = count < 0 ? UV_EIO : tjs_write_exactly(output, buffer, (size_t)count, -1);
        *size += (uint64_t)count;
    }
    zip->zip_source_close(memory);
    return result;
}

static int write_output(const Packer *packer, zip_source_t *memory, const char *executable) {
    JSContext *ctx = packer->ctx;
    char *buffer = js_malloc(ctx, COPY_SIZE);
    TJSReplacement output;
    if (!buffer || tjs_replacement_begin(ctx, &output, packer->output, executable ? 0777 : 0666) < 0) {
        js_free(ctx, buffer);
        return -1;
    }
    TJSTrailer trailer = {.version = TJS_TRAILER_VERSION};
    int status = executable ? copy_program(executable, output.file, buffer, &trailer.archive_offset) : 0;
    status = status < 0 ? status : copy_archive(packer->zip, memory, output.file, buffer, &trailer.archive_size);
    js_free(ctx, buffer);
    if (status == 0 && executable) {
        if (tjs_hash_file_range(ctx, output.file, trailer.archive_offset, trailer.archive_size, trailer.digest) < 0) {
            tjs_replacement_discard(ctx, &output);
            return -1;
        }
        status = tjs_write_trailer(output.file, &trailer);
    }
    return tjs_replacement_end(ctx, &output, packer->output, status);
}

static int check_inputs(const Packer *packer, const TJSManifest *manifest, const char *executable) {
    JSContext *ctx = packer->ctx;
    uint64_t output_type = tjs_file_type(packer->output);
    if (output_type != 0 && output_type != S_IFREG) {
        return tjs_fail(ctx, "the output %s exists and is no regular file", packer->output);
    }
    if (executable && tjs_file_type(executable) != S_IFREG) {
        return tjs_fail(ctx, "there is no executable %s", executable);
    }
    char *main_path = tjs_sprintf(ctx, "%s/%s", packer->root, manifest->main);
    int result = !main_path                            ? -1
                 : tjs_file_type(main_path) == S_IFREG ? 0
                                                       : tjs_fail(ctx, "its main module %s does not exist", main_path);
    js_free(ctx, main_path);
    return result;
}

static int pack(Packer *packer, const char *executable) {
    JSContext *ctx = packer->ctx;
    TJSManifest manifest;
    TJSContent manifest_text = {0};
    int result = -1;
    if (tjs_manifest_read(ctx, packer->root, packer->modules->options.max_size, &manifest) == 0 &&
        check_inputs(packer, &manifest, executable) == 0 && tjs_manifest_stamp(ctx, &manifest, &manifest_text) == 0 &&
        (packer->zip = tjs_zip_library(ctx))) {
        zip_source_t *memory = packer->zip->zip_source_buffer_create(NULL, 0, 0, NULL);
        result = fill_archive(packer, memory, &manifest_text) < 0 ? -1 : write_output(packer, memory, executable);
        packer->zip->zip_source_free(memory);
    }
    tjs_content_free(ctx, &manifest_text);
    tjs_manifest_free(ctx, &manifest);
    return result;
}

int TJS_PackApp(TJSRuntime *runtime, const char *folder, const char *output, const char *executable) {
    JSContext *ctx = TJS_GetJSContext(runtime);
    TJSEntry entry;
    tjs_enter(runtime, &entry, NULL);
    TJSModules *modules = tjs_modules(runtime);
    char *root = modules ? tjs_resolve_links(ctx, folder) : NULL;
    char *real_output = root ? tjs_resolve_links(ctx, output) : NULL;
    Packer packer = {.modules = modules, .ctx = ctx, .root = root, .output = real_output};
    int result = real_output && pack(&packer, executable) == 0 ? 0 : tjs_explain(ctx, "Cannot pack %s", folder);
    js_free(ctx, real_output);
    js_free(ctx, root);
    return tjs_leave_with_status(runtime, &entry, result);
}
