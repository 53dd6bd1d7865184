#include "daemon/store/sqlite/room.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

enum {
  GROWTH = 64 * KIB,      /* the file grows by multiples of this */
  LOG_RESERVE = 4 * MIB,  /* also the length at which the log is emptied */
  LONGEST_LOG = 32 * MIB, /* that is kept for use again */
  PATIENCE_MS = 1000      /* with another program's lock */
};

static int64_t length_of(int file) {
  struct stat facts;
  return fstat(file, &facts) == 0 ? facts.st_size : 0;
}

/* Returns an errno, or 0. */
static int extend(int file, int64_t wanted) {
  struct stat facts;
  if (fstat(file, &facts) != 0)
    return errno;
  int number = facts.st_size < wanted ? EINTR : 0;
  while (number == EINTR)
    number = posix_fallocate(file, facts.st_size, wanted - facts.st_size);
  return number;
}

static int64_t round_up(int64_t bytes) {
  return (bytes + GROWTH - 1) / GROWTH * GROWTH;
}

static int note_commit(void *context, sqlite3 *connection, const char *name, int pages) {
  (void)connection;
  (void)name;
  ((database *)context)->log_pages = pages;
  return SQLITE_OK;
}

/* The length of a file that holds every page, and has `margin` bytes to spare. */
static int64_t length_for(database *self, int64_t margin) {
  int64_t all = database_integer(self, "PRAGMA page_count", NULL) * self->page_bytes;
  int64_t spare = database_integer(self, "PRAGMA freelist_count", NULL) * self->page_bytes;
  return spare >= margin ? all : round_up(all - spare + margin);
}

void room_open(database *self) {
  sqlite3_busy_timeout(self->connection, PATIENCE_MS);
  sqlite3_wal_hook(self->connection, note_commit, self);
  self->page_bytes = database_integer(self, "PRAGMA page_size", NULL);
  self->log_pages = 1; /* a crash may have left some */
  extend(self->log, LOG_RESERVE);
}

void room_leave(database *self, int64_t margin) {
  if (margin > self->margin)
    self->margin = margin;
}

void room_claim(database *self) {
  int64_t wanted = length_for(self, self->margin);
  int number = self->status == STORE_OK ? extend(self->file, wanted) : 0;
  if (number)
    database_fail_system(self, number);
}

/* A checkpoint cuts the file's reserve off, so it is put back at once. None waits for a backup's reader. */
static void empty_log(database *self, int64_t longest_log) {
  store_status status = self->status;
  self->status = STORE_OK;
  int64_t had = length_of(self->file), wanted = length_for(self, MARGIN_TO_CREATE);
  if (self->status != STORE_OK)
    wanted = had;
  self->status = status;
  int mode = length_of(self->log) > longest_log ? SQLITE_CHECKPOINT_TRUNCATE : SQLITE_CHECKPOINT_PASSIVE;
  int pages = 0, copied = 0;
  sqlite3_busy_timeout(self->connection, 0);
  if (sqlite3_wal_checkpoint_v2(self->connection, NULL, mode, &pages, &copied) == SQLITE_OK && copied == pages)
    self->log_pages = 0;
  sqlite3_busy_timeout(self->connection, PATIENCE_MS);
  extend(self->log, LOG_RESERVE);
  extend(self->file, had < wanted ? had : wanted);
}

void room_maintain(database *self) {
  if (self->log_pages * self->page_bytes >= LOG_RESERVE)
    empty_log(self, LONGEST_LOG);
}

bool room_recover(database *self) {
  bool had_pages = self->log_pages > 0;
  if (had_pages || length_of(self->log) > LOG_RESERVE)
    empty_log(self, LOG_RESERVE);
  return had_pages;
}

void room_close(database *self) {
  empty_log(self, 0);
}

int64_t room_taken(const database *self) {
  return length_of(self->file) + length_of(self->log);
}
