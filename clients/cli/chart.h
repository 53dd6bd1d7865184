/* The layout of a Gantt chart, which the terminal and SVG both draw: a row for each renewable resource, in which tasks
 * are stacked by the units that they hold. Tasks that take no time are left out. */
#ifndef PV_CLI_CHART_H
#define PV_CLI_CHART_H

#include "clients/cli/schedule.h"

/* A task, or a slice of one where the units that were free at its start are not next to each other. */
typedef struct chart_bar {
  const scheduled_task *task;
  int64_t level, amount; /* the lowest unit that it holds, and how many */
  int64_t setup;         /* since the bar before */
  int32_t colour;        /* from 0; the same within a group */
} chart_bar;

typedef struct chart_row {
  const char *label; /* untrusted */
  const pv_span *breaks;
  int32_t break_count;
  int64_t capacity;
  PV_VECTOR(chart_bar) bars; /* in order of start */
  bool is_crowded;           /* too many run at once to stack: draw its load */
} chart_row;

typedef struct gantt_chart {
  pv_memory *memory;
  const char *name;    /* untrusted, or NULL */
  pv_wall_clock clock; /* as the model's, or none if the calendar cannot hold the schedule */
  int64_t from, to;
  PV_VECTOR(chart_row) rows;
  PV_VECTOR(const char *) groups; /* by colour; NULL for the colour of a task that has none */
  int64_t bar_count;
} gantt_chart;

gantt_chart lay_out_chart(pv_memory *memory, const task_schedule *schedule);

/* Where a time lies, from 0 to `width`. */
double chart_position(const gantt_chart *chart, double time, int width);
/* For each of `width` equal spans of time, the mean share of the row's capacity that is in use. */
void chart_load(const gantt_chart *chart, const chart_row *row, double *load, int width);

enum { LONGEST_TIME = 32 };

typedef struct chart_tick {
  double time;
  char label[LONGEST_TIME];
} chart_tick;

/* Round times or dates for the axis, at most `most` of them. Returns how many. */
int chart_ticks(const gantt_chart *chart, chart_tick *ticks, int most);
/* Appends a number, or with a clock a date and time in its zone. */
void add_chart_time(pv_text *out, const gantt_chart *chart, int64_t time);

/* Appends nothing if the terminal is too narrow, or there is nothing to draw. */
void add_terminal_chart(pv_text *out, const gantt_chart *chart, int width);
void add_svg_chart(pv_text *out, const gantt_chart *chart, const char *caption);

#endif
