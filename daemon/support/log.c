/* Lines gather in one buffer while a thread writes the other. A line that finds no room is dropped and counted. */
#include "daemon/support/log.h"

#include "daemon/support/log_entry.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { BUFFER_BYTES = 512 << 10, PATIENCE_SECONDS = 1 };

typedef struct buffer {
  size_t length;
  char at[BUFFER_BYTES];
} buffer;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_lines = PTHREAD_COND_INITIALIZER;

/* There is one standard error, so there is one log. */
static struct {
  _Atomic log_format format;
  _Atomic log_level least;
  pthread_t thread;
  bool is_mid_line; /* the writer's: a failed write has left a line without its end */
  /* Under the lock. */
  bool has_writer, is_stopping;
  int gathering;
  int64_t dropped;
  buffer buffers[2];
} output;

/* If the daemon is started with standard error closed, the next file or socket would take its place and get the log. */
__attribute__((constructor)) static void fill_standard_descriptors(void) {
  int descriptor = 0;
  do
    descriptor = open("/dev/null", O_RDWR);
  while (descriptor >= 0 && descriptor <= STDERR_FILENO);
  if (descriptor >= 0)
    close(descriptor);
}

/* Returns how much was written before any failure. */
static size_t write_bytes(const char *bytes, size_t length) {
  size_t done = 0;
  while (done < length) {
    ssize_t written = write(STDERR_FILENO, bytes + done, length - done);
    if (written > 0)
      done += (size_t)written;
    else if (written < 0 && errno == EAGAIN) /* the parent left it non-blocking */
      poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, -1);
    else if (written == 0 || errno != EINTR)
      break;
  }
  return done;
}

/* Returns how many of them were lost. */
static int64_t write_lines(const char *lines, size_t length) {
  if (output.is_mid_line)
    output.is_mid_line = write_bytes("\n", 1) == 0;
  size_t done = output.is_mid_line ? 0 : write_bytes(lines, length);
  if (done)
    output.is_mid_line = lines[done - 1] != '\n';
  int64_t lost = 0;
  for (; done < length; done++)
    lost += lines[done] == '\n';
  return lost;
}

static bool report_dropped(int64_t count) {
  char lines[24];
  snprintf(lines, sizeof lines, "%lld", (long long)count);
  log_entry entry;
  log_entry_of_event(&entry, output.format, LOG_WARNING, "log_dropped", LOG_FIELDS("lines", lines),
                     "lines were dropped, because the log was not read or could not be written");
  return write_lines(entry.at, entry.length) == 0;
}

static void *keep_writing(void *unused) {
  int64_t reported = 0;
  pthread_mutex_lock(&lock);
  for (;;) {
    buffer *full = &output.buffers[output.gathering];
    while (!full->length && !output.is_stopping)
      pthread_cond_wait(&has_lines, &lock);
    if (!full->length)
      break;
    output.gathering = !output.gathering;
    int64_t dropped = output.dropped;
    pthread_mutex_unlock(&lock);
    int64_t lost = write_lines(full->at, full->length);
    full->length = 0;
    if (!lost && dropped > reported && report_dropped(dropped - reported))
      reported = dropped;
    pthread_mutex_lock(&lock);
    output.dropped += lost;
  }
  output.has_writer = false;
  pthread_mutex_unlock(&lock);
  return unused;
}

static void submit(const log_entry *entry) {
  pthread_mutex_lock(&lock);
  bool has_writer = output.has_writer;
  buffer *lines = &output.buffers[output.gathering];
  if (has_writer && entry->length <= BUFFER_BYTES - lines->length) {
    memcpy(lines->at + lines->length, entry->at, entry->length);
    lines->length += entry->length;
    pthread_cond_signal(&has_lines);
  } else if (has_writer) {
    output.dropped++;
  }
  pthread_mutex_unlock(&lock);
  if (!has_writer)
    write_bytes(entry->at, entry->length);
}

static log_format resolve(log_format format) {
  return format != LOG_AUTO ? format : isatty(STDERR_FILENO) ? LOG_TEXT : LOG_JSON;
}

/* The writer takes no signal, so a broken pipe or a terminal that it may not write to cannot end or stop the daemon. */
void log_start(log_format format, log_level least) {
  output.format = resolve(format);
  output.least = least;
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  pthread_mutex_lock(&lock);
  bool has_writer = output.has_writer = pthread_create(&output.thread, NULL, keep_writing, NULL) == 0;
  pthread_mutex_unlock(&lock);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  if (has_writer)
    pthread_setname_np(output.thread, "log");
  else
    log_event(LOG_ERROR, "log_unbuffered", NULL, "the log has no thread, so a slow reader of it will slow the daemon");
}

void log_stop(void) {
  pthread_mutex_lock(&lock);
  bool must_join = output.has_writer && !output.is_stopping;
  output.is_stopping = true;
  pthread_cond_signal(&has_lines);
  pthread_mutex_unlock(&lock);
  struct timespec deadline;
  clock_gettime(CLOCK_REALTIME, &deadline);
  deadline.tv_sec += PATIENCE_SECONDS;
  if (must_join && pthread_timedjoin_np(output.thread, NULL, &deadline) != 0)
    pthread_detach(output.thread);
}

bool log_takes(log_level level) {
  return level >= output.least;
}

int64_t log_dropped_lines(void) {
  pthread_mutex_lock(&lock);
  int64_t dropped = output.dropped;
  pthread_mutex_unlock(&lock);
  return dropped;
}

void log_event(log_level level, const char *event, const char *const *fields, const char *format, ...) {
  if (!log_takes(level) && strcmp(event, "listening") != 0)
    return;
  char message[LOG_ENTRY_BYTES];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  log_entry entry;
  log_entry_of_event(&entry, resolve(output.format), level, event, fields, message);
  submit(&entry);
}

void log_line(const char *format, ...) {
  char message[LOG_ENTRY_BYTES];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  log_entry entry;
  log_entry_of_words(&entry, message);
  submit(&entry);
}
