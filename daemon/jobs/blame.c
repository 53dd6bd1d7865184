#include "daemon/jobs/blame.h"

#include "daemon/support/folders.h"
#include "daemon/support/log.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

typedef enum { IDLE, WORKING, CRASHED } note_state;

typedef struct blame_note {
  _Alignas(64) job_id id;
  volatile sig_atomic_t state;
} blame_note;

/* One for each of the most workers, the relief and the reader. */
enum { NOTES = 1026, FILE_BYTES = NOTES * sizeof(blame_note) };

enum { MOST_NODES = 256 }; /* in one folder */

static const int fatal_signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGSYS};

/* A signal handler gets no context. */
static struct sigaction former_actions[NSIG];
static _Thread_local blame_note *own_note;

static void on_fatal_signal(int number, siginfo_t *details, void *unused) {
  (void)unused;
  bool was_sent = details->si_code <= 0;
  if (own_note && own_note->state == WORKING && (!was_sent || details->si_pid == getpid()))
    own_note->state = CRASHED;
  sigaction(number, &former_actions[number], NULL);
  if (was_sent || number == SIGTRAP || number == SIGSYS) /* a fault repeats itself */
    raise(number);
}

static int open_free_file(int place, bool is_node) {
  for (int number = 1; number <= MOST_NODES; number++) {
    char name[32] = "workers";
    if (is_node)
      snprintf(name, sizeof name, "workers.%d", number);
    int file = openat(place, name, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (file < 0 || !is_node || flock(file, LOCK_EX | LOCK_NB) == 0)
      return file;
    close(file);
  }
  return -1;
}

/* Its blocks are taken now, since a write to a mapped hole on a full disk would be fatal. */
static void map_notes(blame *self, const char *folder, bool is_node) {
  int place = make_folders(folder) ? open(folder, O_DIRECTORY | O_CLOEXEC) : -1;
  self->file = place < 0 ? -1 : open_free_file(place, is_node);
  void *notes = MAP_FAILED;
  if (self->file >= 0 && (errno = posix_fallocate(self->file, 0, FILE_BYTES)) == 0)
    notes = mmap(NULL, FILE_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, self->file, 0);
  if (notes == MAP_FAILED)
    log_event(LOG_WARNING, "crashes_unwatched", NULL, "cannot use %s/workers, so no job is failed for crashing: %s",
              folder, strerror(errno));
  if (notes == MAP_FAILED && self->file >= 0)
    close(self->file);
  if (place >= 0)
    close(place);
  self->notes = notes == MAP_FAILED ? NULL : notes;
}

void blame_open(blame *self, const char *folder, bool is_node) {
  map_notes(self, folder, is_node);
  struct sigaction action = {.sa_sigaction = on_fatal_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  for (size_t s = 0; s < sizeof fatal_signals / sizeof *fatal_signals; s++)
    sigaction(fatal_signals[s], &action, &former_actions[fatal_signals[s]]);
}

void blame_close(blame *self) {
  if (!self->notes)
    return;
  munmap(self->notes, FILE_BYTES);
  close(self->file);
  self->notes = NULL;
}

bool blame_strike(const blame *self, job_id id, job_strikes *strikes) {
  bool is_explained = false;
  note_state own = IDLE;
  for (int n = 0; self->notes && n < NOTES; n++) {
    const blame_note *note = &self->notes[n];
    is_explained |= note->state == CRASHED;
    if (note->state != IDLE && own != CRASHED && strncmp(note->id.text, id.text, sizeof id.text) == 0)
      own = (note_state)note->state;
  }
  bool is_suspect = own == WORKING && !is_explained;
  strikes->crashes += own == CRASHED;
  strikes->suspicions += is_suspect;
  return own == CRASHED || is_suspect;
}

static bool is_first_note_of_job(const blame *self, int place) {
  const blame_note *note = &self->notes[place];
  for (int n = 0; n < place; n++)
    if (self->notes[n].state != IDLE && strncmp(self->notes[n].id.text, note->id.text, sizeof note->id.text) == 0)
      return false;
  return true;
}

bool blame_next(const blame *self, int *place, job_id *id) {
  while (self->notes && *place < NOTES) {
    int n = (*place)++;
    *id = self->notes[n].id;
    id->text[sizeof id->text - 1] = 0;
    if (self->notes[n].state != IDLE && id->text[0] && is_first_note_of_job(self, n))
      return true;
  }
  return false;
}

void blame_clear(blame *self) {
  if (self->notes)
    memset(self->notes, 0, FILE_BYTES);
}

void blame_enter(blame *self, const job_id *id) {
  if (!self->notes)
    return;
  if (!own_note)
    own_note = &self->notes[atomic_fetch_add(&self->taken, 1)];
  own_note->id = *id;
  own_note->state = WORKING;
}

void blame_leave(void) {
  if (own_note)
    own_note->state = IDLE;
}
