/* Draws a solve's progress. */
#include "clients/cli/progress.h"

#include "clients/cli/output.h"
#include "engine/support/clock.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

progress_line progress_begin(const invocation *call) {
  progress_line progress = {.descriptor = -1, .origin = pv_now(), .shown_at = -INFINITY};
  if (call->flags[FLAG_QUIET] || call->flags[FLAG_NDJSON])
    return progress;
  progress.live = terminal_width(STDERR_FILENO) > 0;
  if (progress.live || !call->flags[FLAG_JSON])
    progress.descriptor = STDERR_FILENO;
  return progress;
}

void progress_note_time(progress_line *progress, double seconds) {
  double origin = pv_now() - seconds;
  progress->origin = progress->started ? fmin(progress->origin, origin) : origin;
  progress->started = true;
}

/* The first solution is shown at once. After it the live line ticks, and a log gets news once a second at most. */
static bool is_due(const progress_line *progress, double now) {
  if (progress->best.count && !progress->shown_best.count)
    return true;
  if (progress->live)
    return now - progress->shown_at >= PROGRESS_TICK * 0.9;
  return now - fmax(progress->shown_at, progress->origin) >= 1 &&
         !(same_score(&progress->best, &progress->shown_best) && same_score(&progress->bound, &progress->shown_bound));
}

static void add_figures(pv_text *line, const progress_line *progress, double now) {
  if (!progress->started) {
    pv_text_add(line, "waiting to start");
    return;
  }
  pv_text_add(line, "best ");
  add_score(line, &progress->best);
  pv_text_add(line, "  bound ");
  add_score(line, &progress->bound);
  pv_text_add(line, "  gap ");
  add_gap(line, &progress->best, &progress->bound);
  pv_text_format(line, "  time %.1f s", now - progress->origin);
}

void progress_show(progress_line *progress) {
  if (progress->descriptor < 0)
    return;
  double now = pv_now();
  if (!is_due(progress, now))
    return;
  pv_memory memory = {0};
  pv_text line = {.memory = &memory};
  pv_text_add(&line, progress->live ? ERASE_LINE : "");
  add_figures(&line, progress, now);
  if (progress->live) { /* a line that wrapped could not be erased */
    size_t room = strlen(ERASE_LINE) + (size_t)terminal_width(progress->descriptor) - 1;
    line.length = line.length < room ? line.length : room;
  } else {
    pv_text_add(&line, "\n");
  }
  write_fully(progress->descriptor, line.at, line.length);
  pv_memory_clear(&memory);
  progress->drawn = progress->live;
  progress->shown_at = now;
  progress->shown_best = progress->best;
  progress->shown_bound = progress->bound;
}

void progress_erase(progress_line *progress) {
  if (progress->drawn)
    write_fully(progress->descriptor, ERASE_LINE, strlen(ERASE_LINE));
  progress->drawn = false;
}
