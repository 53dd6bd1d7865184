/* Best, bound, gap and time while a solve runs: one live line on a terminal, and plain lines elsewhere. */
#ifndef PV_CLI_PROGRESS_H
#define PV_CLI_PROGRESS_H

#include "clients/cli/command.h"
#include "clients/cli/score.h"

/* How often a solve should call progress_show, at the least. */
#define PROGRESS_TICK 0.1

typedef struct progress_line {
  int descriptor; /* -1: show nothing */
  bool live, drawn;
  bool started;
  figures best, bound;
  double origin; /* pv_now() when the solve began */
  double shown_at;
  figures shown_best, shown_bound;
} progress_line;

progress_line progress_begin(const invocation *call);
/* Notes that the solve has run for at least this long. */
void progress_note_time(progress_line *progress, double seconds);
/* Shows the current figures, if that is due. */
void progress_show(progress_line *progress);
/* Takes the live line away, before anything else is printed. */
void progress_erase(progress_line *progress);

#endif
