#include "daemon/store/sqlite/folder.h"

#include "daemon/store/sqlite/room.h"
#include "daemon/support/folders.h"
#include "daemon/support/log.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define FILE_NAME "jobs.sqlite"
#define LOG_NAME FILE_NAME "-wal"

static bool has_bytes(const database *self, const char *name) {
  struct stat facts;
  return fstatat(self->folder, name, &facts, 0) == 0 && facts.st_size > 0;
}

/* Even a read-only connection makes a log and rewrites its index. This one takes no locks, keeps the index in memory,
 * and looks for no log unless there is one. */
static void inspect(database *self, const char *path, const schema *format) {
  char uri[3 * (PATH_MAX + sizeof FILE_NAME) + sizeof "file:?immutable=1"] = "file:";
  size_t length = strlen(uri);
  for (const char *c = path; *c; c++)
    length += (size_t)snprintf(uri + length, sizeof uri - length, "%%%02x", (unsigned char)*c);
  snprintf(uri + length, sizeof uri - length, "?immutable=%d", !has_bytes(self, LOG_NAME));
  database_connect(self, uri, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, "unix-none");
  database_script(self, "PRAGMA locking_mode = EXCLUSIVE");
  schema_inspect(self, format);
  database_disconnect(self);
}

static int open_file(database *self, const char *name) {
  if (self->status != STORE_OK)
    return -1;
  int file = openat(self->folder, name, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  if (file < 0)
    database_fail_system(self, errno);
  return file;
}

static void connect_to(database *self, const char *path, bool is_shared) {
  database_connect(self, path, SQLITE_OPEN_READWRITE, NULL);
  if (!is_shared)
    database_script(self, "PRAGMA locking_mode = EXCLUSIVE");
  if (!has_bytes(self, FILE_NAME))
    database_script(self, "PRAGMA page_size = 4096; PRAGMA auto_vacuum = INCREMENTAL");
  database_script(self, "PRAGMA busy_timeout = 1000; PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY;"
                        "PRAGMA secure_delete = FAST; PRAGMA cache_size = -4096; PRAGMA cell_size_check = ON");
  sqlite3_stmt *row = database_query(self, "PRAGMA journal_mode = WAL", NULL);
  if (row && sqlite3_stricmp((const char *)sqlite3_column_text(row, 0), "wal") != 0)
    database_fail(self, STORE_UNAVAILABLE, "its file system cannot hold a write-ahead log");
  database_next(self, row);
  database_integer(self, "PRAGMA user_version", NULL); /* the first read opens the log */
}

static void open_store(database *self, const char *path, const schema *format) {
  if (has_bytes(self, FILE_NAME))
    inspect(self, path, format);
  self->file = open_file(self, FILE_NAME);
  if (self->status != STORE_OK)
    return;
  connect_to(self, path, true);
  if (self->status == STORE_FULL) {
    /* The log's index is a file only so that other programs can share it. */
    database_disconnect(self);
    connect_to(self, path, false);
    if (self->status == STORE_OK)
      log_event(LOG_WARNING, "store_unshared", NULL,
                "the disk is full, so no other program can read or back up the store until the daemon starts again");
  }
  self->log = open_file(self, LOG_NAME);
  if (self->status != STORE_OK)
    return;
  room_open(self);
  schema_upgrade(self, format);
  if (fsync(self->folder) != 0 && errno != EINVAL)
    database_fail_system(self, errno);
}

static void release(database *self) {
  database_disconnect(self);
  const int descriptors[] = {self->log, self->file, self->folder};
  for (size_t d = 0; d < sizeof descriptors / sizeof *descriptors; d++)
    if (descriptors[d] >= 0)
      close(descriptors[d]);
}

bool folder_open(database *self, const char *folder, const schema *format, pv_error *error) {
  *self = (database){.folder = -1, .file = -1, .log = -1};
  char whole[PATH_MAX], path[PATH_MAX + sizeof FILE_NAME];
  if (!make_folders(folder) || !realpath(folder, whole) ||
      (self->folder = open(whole, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
    return pv_refuse(error, 503, "cannot use %s as the data folder: %s", folder, strerror(errno));
  snprintf(path, sizeof path, "%s/" FILE_NAME, whole);
  if (flock(self->folder, LOCK_EX | LOCK_NB) == 0)
    open_store(self, path, format);
  else if (errno == EWOULDBLOCK)
    database_fail(self, STORE_UNAVAILABLE, "it is in use by another daemon; give each its own --data");
  else
    database_fail_system(self, errno);
  if (self->status == STORE_OK)
    return true;
  release(self);
  return pv_refuse(error, 503, "cannot open the store %s: %s", path, self->cause);
}

void folder_close(database *self) {
  room_close(self);
  release(self);
}

bool folder_has_store(const char *folder) {
  char path[PATH_MAX + sizeof FILE_NAME];
  snprintf(path, sizeof path, "%s/" FILE_NAME, folder);
  return access(path, F_OK) == 0;
}
