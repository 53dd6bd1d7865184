#include "daemon/jobs/blame.h"

#include "daemon/support/log.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef enum { IDLE, WORKING, CRASHED } note_state;

typedef struct blame_note {
  _Alignas(64) job_id id;
  volatile sig_atomic_t state;
} blame_note;

/* One for each of the most workers, the relief and the reader. */
enum { NOTES = 1026, FILE_BYTES = NOTES * sizeof(blame_note) };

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

/* Its blocks are taken now, since a write to a mapped hole on a full disk would be fatal. */
static blame_note *map_notes(const char *folder) {
  int place = open(folder, O_DIRECTORY | O_CLOEXEC);
  int file = place < 0 ? -1 : openat(place, "workers", O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  void *notes = MAP_FAILED;
  if (file >= 0 && (errno = posix_fallocate(file, 0, FILE_BYTES)) == 0)
    notes = mmap(NULL, FILE_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (notes == MAP_FAILED)
    log_event(LOG_WARNING, "crashes_unwatched", NULL, "cannot use %s/workers, so no job is failed for crashing: %s",
              folder, strerror(errno));
  if (file >= 0)
    close(file);
  if (place >= 0)
    close(place);
  return notes == MAP_FAILED ? NULL : notes;
}

void blame_open(blame *self, const char *folder) {
  self->notes = map_notes(folder);
  struct sigaction action = {.sa_sigaction = on_fatal_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  for (size_t s = 0; s < sizeof fatal_signals / sizeof *fatal_signals; s++)
    sigaction(fatal_signals[s], &action, &former_actions[fatal_signals[s]]);
}

void blame_close(blame *self) {
  if (self->notes)
    munmap(self->notes, FILE_BYTES);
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
