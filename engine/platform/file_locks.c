#include "platform/file_locks.h"

#include "base/list.h"
#include "platform/process.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef F_OFD_SETLK
#define HAS_DESCRIPTION_LOCKS true
#else
#define HAS_DESCRIPTION_LOCKS false
#define F_OFD_GETLK F_GETLK
#define F_OFD_SETLK F_SETLK
#define F_OFD_SETLKW F_SETLKW
#endif

/* The bytes that SQLite locks, as its file format lays them down. */
#define DATABASE_LOCKS_START 0x40000000
#define DATABASE_LOCKS_LENGTH 512
#define WAL_INDEX_LOCKS_START 120
#define WAL_INDEX_LOCKS_LENGTH 9

/* How many parked descriptors one call tries to close, so that its cost does not grow with their number. */
#define SWEEP_SIZE 8

typedef struct SharedFile {
    TJSLink link;
    int descriptor;
    int flags; /* those that outlast the open */
    dev_t device;
    ino_t inode;
    bool is_regular;
    int host_descriptor; /* where the host was last seen to have the same file, or -1 */
} SharedFile;

static TJSLink open_files = {&open_files, &open_files};
static TJSLink parked_files = {&parked_files, &parked_files};

/* ---- Locks ---- */

int tjs_shared_file_control(int descriptor, int command, struct flock *lock) {
    lock->l_pid = 0;
    return fcntl(descriptor, command == F_GETLK ? F_OFD_GETLK : command == F_SETLK ? F_OFD_SETLK : F_OFD_SETLKW, lock);
}

static int lock_whole_file(int descriptor, short type) {
    return tjs_shared_file_control(descriptor, F_SETLK, &(struct flock){.l_type = type, .l_whence = SEEK_SET});
}

/* One of the locks that others hold in that range; its type is F_UNLCK if there is none. A length of 0 has no end. */
static struct flock find_lock(int descriptor, off_t start, off_t length) {
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
    return tjs_shared_file_control(descriptor, F_GETLK, &lock) == 0 ? lock : (struct flock){.l_type = F_UNLCK};
}

/* A lock that reaches beyond the range, such as one on the whole file, is not SQLite's. */
static bool has_lock_within(int descriptor, off_t start, off_t length) {
    struct flock lock = find_lock(descriptor, start, length);
    return lock.l_type != F_UNLCK && lock.l_len > 0 && lock.l_start >= start &&
           lock.l_start + lock.l_len <= start + length;
}

bool tjs_is_database_in_use(int descriptor) {
    return has_lock_within(descriptor, DATABASE_LOCKS_START, DATABASE_LOCKS_LENGTH) ||
           has_lock_within(descriptor, WAL_INDEX_LOCKS_START, WAL_INDEX_LOCKS_LENGTH);
}

/* ---- Closing ---- */

static bool is_file(const SharedFile *file, dev_t device, ino_t inode) {
    return file->device == device && file->inode == inode;
}

static bool is_among(const TJSLink *files, int descriptor) {
    for (const TJSLink *link = files->next; link != files; link = link->next) {
        if (TJS_CONTAINER_OF(link, SharedFile, link)->descriptor == descriptor) {
            return true;
        }
    }
    return false;
}

static bool is_hosts_descriptor_of(const SharedFile *file, int descriptor) {
    struct stat status;
    return descriptor >= 0 && descriptor != file->descriptor && fstat(descriptor, &status) == 0 &&
           is_file(file, status.st_dev, status.st_ino) && !is_among(&open_files, descriptor) &&
           !is_among(&parked_files, descriptor);
}

/* Whether the host has the file open, and so could lock it at any moment. False if that cannot be told. */
static bool is_open_in_host(SharedFile *file) {
    if (is_hosts_descriptor_of(file, file->host_descriptor)) {
        return true;
    }
    file->host_descriptor = -1;
    DIR *folder = file->is_regular ? opendir("/proc/self/fd") : NULL;
    if (!folder) {
        return false;
    }
    for (struct dirent *entry; file->host_descriptor < 0 && (entry = readdir(folder));) {
        int descriptor = entry->d_name[0] == '.' ? -1 : (int)strtol(entry->d_name, NULL, 10);
        file->host_descriptor = is_hosts_descriptor_of(file, descriptor) ? descriptor : -1;
    }
    closedir(folder);
    return file->host_descriptor >= 0;
}

/*
 * Whether nobody else has a lock on the file. If so it is now locked, until it is closed, so that no other thread can
 * take a lock in between. A descriptor that cannot write can keep out only write locks, so it also stays for as long as
 * the host has the file open.
 */
static bool lock_for_closing(SharedFile *file) {
    if (!HAS_DESCRIPTION_LOCKS) {
        return true; /* the process's own locks cannot be seen */
    }
    if (find_lock(file->descriptor, 0, 0).l_type != F_UNLCK) {
        return false;
    }
    bool can_write = (file->flags & O_ACCMODE) != O_RDONLY;
    if (!can_write && is_open_in_host(file)) {
        return false;
    }
    if (lock_whole_file(file->descriptor, can_write ? F_WRLCK : F_RDLCK) < 0) {
        return errno != EAGAIN && errno != EACCES; /* any other error is a file system without locks */
    }
    if (can_write || find_lock(file->descriptor, 0, 0).l_type == F_UNLCK) {
        return true;
    }
    lock_whole_file(file->descriptor, F_UNLCK);
    return false;
}

/* Those that were parked for this one's locks can go with it. */
static void close_parked_twins(const SharedFile *file) {
    for (TJSLink *link = parked_files.next, *next; link != &parked_files; link = next) {
        next = link->next;
        SharedFile *twin = TJS_CONTAINER_OF(link, SharedFile, link);
        if (is_file(twin, file->device, file->inode)) {
            tjs_list_remove(link);
            close(twin->descriptor);
            free(twin);
        }
    }
}

static int close_or_park(SharedFile *file) {
    if (!lock_for_closing(file)) {
        tjs_list_append(&parked_files, &file->link);
        return 0;
    }
    close_parked_twins(file);
    int descriptor = file->descriptor;
    free(file);
    return close(descriptor);
}

/* One at a time, so that the rest stay on the list and are not taken for the host's. */
static void sweep_parked_files(int most) {
    int count = 0;
    TJSLink *link;
    for (link = parked_files.next; link != &parked_files && count < most; link = link->next) {
        count++;
    }
    while (count-- > 0 && (link = tjs_list_shift(&parked_files))) {
        close_or_park(TJS_CONTAINER_OF(link, SharedFile, link));
    }
}

/* The newest come first, since most files are closed soon. */
static SharedFile *take_open_file(int descriptor) {
    for (TJSLink *link = open_files.previous; link != &open_files; link = link->previous) {
        SharedFile *file = TJS_CONTAINER_OF(link, SharedFile, link);
        if (file->descriptor == descriptor) {
            tjs_list_remove(link);
            return file;
        }
    }
    return NULL;
}

static int release_file(SharedFile *file) {
    if (HAS_DESCRIPTION_LOCKS) {
        lock_whole_file(file->descriptor, F_UNLCK);
    }
    return close_or_park(file);
}

int tjs_shared_file_close(int descriptor) {
    tjs_process_lock(TJS_LOCK_SHARED_FILES);
    SharedFile *file = take_open_file(descriptor);
    int status = file ? release_file(file) : close(descriptor);
    int error = errno;
    sweep_parked_files(SWEEP_SIZE);
    tjs_process_unlock(TJS_LOCK_SHARED_FILES);
    errno = error;
    return status;
}

void tjs_close_parked_files(void) {
    tjs_process_lock(TJS_LOCK_SHARED_FILES);
    sweep_parked_files(INT_MAX);
    tjs_process_unlock(TJS_LOCK_SHARED_FILES);
}

/* ---- Forking ---- */

/* Only what is safe in a signal handler may run here. Without /proc, the descriptor becomes one that fails. */
static void reopen(const SharedFile *file) {
    static const char folder[] = "/proc/self/fd/";
    char buffer[sizeof folder + 16];
    char *path = buffer + sizeof buffer;
    *--path = '\0';
    for (int rest = file->descriptor; *path == '\0' || rest > 0; rest /= 10) {
        *--path = (char)('0' + rest % 10);
    }
    path -= sizeof folder - 1;
    memcpy(path, folder, sizeof folder - 1);

    int fresh = open(path, file->flags | O_CLOEXEC);
    fresh = fresh < 0 ? open("/", O_RDONLY | O_CLOEXEC) : fresh;
    if (fresh >= 0) {
        dup2(fresh, file->descriptor);
        fcntl(file->descriptor, F_SETFD, FD_CLOEXEC);
        close(fresh);
    }
}

/* A description that the child went on sharing would keep the parent's locks alive, and let the child release them. */
static void unshare_descriptions(void) {
    int error = errno;
    const TJSLink *lists[] = {&open_files, &parked_files};
    for (size_t i = 0; i < TJS_COUNT_OF(lists); i++) {
        for (TJSLink *link = lists[i]->next; link != lists[i]; link = link->next) {
            reopen(TJS_CONTAINER_OF(link, SharedFile, link));
        }
    }
    errno = error;
}

static void install_fork_handler(void) {
    if (HAS_DESCRIPTION_LOCKS) {
        pthread_atfork(NULL, NULL, unshare_descriptions);
    }
}

/* ---- Opening ---- */

static int lasting_flags(int flags) {
    return flags & (O_ACCMODE | O_APPEND | O_NONBLOCK);
}

static SharedFile *reuse_file(const char *path, int flags) {
    struct stat status;
    if (tjs_list_is_empty(&parked_files) || (flags & (O_EXCL | O_TRUNC)) ||
        (flags & O_NOFOLLOW ? lstat : stat)(path, &status) < 0) {
        return NULL;
    }
    for (TJSLink *link = parked_files.next; link != &parked_files; link = link->next) {
        SharedFile *file = TJS_CONTAINER_OF(link, SharedFile, link);
        if (is_file(file, status.st_dev, status.st_ino) && file->flags == lasting_flags(flags)) {
            tjs_list_remove(link);
            lseek(file->descriptor, 0, SEEK_SET);
            return file;
        }
    }
    return NULL;
}

static SharedFile *open_file(const char *path, int flags, int mode) {
    SharedFile *file = malloc(sizeof *file);
    int descriptor = -1;
    while (file && (descriptor = open(path, flags | O_CLOEXEC, mode)) < 0 && errno == EINTR) {
    }
    if (descriptor < 0) {
        int error = file ? errno : ENOMEM;
        free(file);
        errno = error;
        return NULL;
    }
    struct stat status = {0};
    fstat(descriptor, &status);
    *file = (SharedFile){
        .descriptor = descriptor,
        .flags = lasting_flags(flags),
        .device = status.st_dev,
        .inode = status.st_ino,
        .is_regular = S_ISREG(status.st_mode),
        .host_descriptor = -1,
    };
    return file;
}

int tjs_shared_file_open(const char *path, int flags, int mode) {
    static uv_once_t once = UV_ONCE_INIT;
    uv_once(&once, install_fork_handler);
    /* Held throughout, so that no fork() copies a descriptor that is not on the list yet. */
    tjs_process_lock(TJS_LOCK_SHARED_FILES);
    SharedFile *file = reuse_file(path, flags);
    if (!file) {
        sweep_parked_files(SWEEP_SIZE);
        file = open_file(path, flags, mode);
    }
    int error = errno;
    if (file) {
        tjs_list_append(&open_files, &file->link);
    }
    int descriptor = file ? file->descriptor : -1;
    tjs_process_unlock(TJS_LOCK_SHARED_FILES);
    errno = error;
    return descriptor;
}
