/* A Gantt chart in a terminal. A resource has a line for each unit, or shows its load where bars would not fit. */
#include "clients/cli/chart.h"

#include "clients/cli/output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NARROWEST = 16, WIDEST = 200, WIDEST_LABEL = 16, MOST_LINES = 8, MOST_ROWS = 60, TALL_LOAD = 3 };
/* What a column shows, where it is not the bar with that index. */
enum { IDLE = -1, BREAK = -2, SETUP = -3 };

typedef struct screen {
  pv_text *out;
  const gantt_chart *chart;
  int margin, width;
  bool has_utf8, has_colour;
  bool drew_break, drew_setup, drew_late, drew_load;
  int32_t columns[WIDEST];
} screen;

static void repeat(pv_text *out, const char *piece, int times) {
  for (int i = 0; i < times; i++)
    pv_text_add(out, piece);
}

/* Appends as much of untrusted text as fits, then fills the width. */
static void add_fitted(screen *s, const char *untrusted, int width, const char *filling) {
  size_t start = s->out->length;
  add_shortened(s->out, untrusted, width, s->has_utf8 ? "\u2026" : ".");
  repeat(s->out, filling, width - text_width(s->out->at + start));
}

static const char *break_mark(const screen *s) {
  return s->has_utf8 ? "\u2591" : "/";
}

/* What is shorter than a column takes one only if `insists`, or if that one is idle. */
static void paint(screen *s, pv_span span, int32_t what, bool insists) {
  if (span.to <= s->chart->from || span.from >= s->chart->to)
    return;
  int from = (int)round(chart_position(s->chart, (double)span.from, s->width));
  int to = (int)round(chart_position(s->chart, (double)span.to, s->width));
  if (from == to) {
    from = (int)fmin(chart_position(s->chart, ((double)span.from + (double)span.to) / 2, s->width), s->width - 1);
    to = from + (insists || s->columns[from] == IDLE);
  }
  for (int column = from; column < to; column++)
    s->columns[column] = what;
}

static void clear_line(screen *s) {
  for (int column = 0; column < s->width; column++)
    s->columns[column] = IDLE;
}

static void paint_breaks(screen *s, const chart_row *row) {
  int32_t shown = 0;
  while (shown < row->break_count && row->breaks[shown].from < s->chart->to)
    shown++;
  for (int32_t i = 0; i < shown; i++)
    paint(s, row->breaks[i], BREAK, shown <= s->width / 8);
}

/* An id that is cut says less than a group that is whole. */
static const char *label_of(const scheduled_task *task, int room) {
  const char *group = task->task ? task->task->group : NULL;
  if (text_width(task->id) <= room)
    return task->id;
  if (group && text_width(group) <= room)
    return group;
  return room > 3 ? task->id : "";
}

static void add_bar(screen *s, const chart_bar *bar, int width) {
  static const int backgrounds[] = {117, 215, 114, 183, 222, 80, 218, 149, 147, 180, 152, 250};
  bool is_late = bar->task->lateness > 0;
  s->drew_late |= is_late;
  if (s->has_colour)
    pv_text_format(s->out, "\033[38;5;16;48;5;%dm",
                   backgrounds[(size_t)bar->colour % (sizeof backgrounds / sizeof *backgrounds)]);
  const char *closing = is_late ? "!" : s->has_colour ? "" : "]";
  if (width > 1 || !is_late)
    pv_text_add(s->out, s->has_colour && s->has_utf8 ? "\u258f" : s->has_colour || width == 1 ? "|" : "[");
  int room = width - 1 - (int)strlen(closing);
  if (room > 0)
    add_fitted(s, label_of(bar->task, room), room, s->has_colour ? " " : "=");
  if (width > 1 || is_late)
    pv_text_add(s->out, closing);
  if (s->has_colour)
    pv_text_add(s->out, "\033[m");
}

static void end_line(pv_text *out) {
  while (out->length && out->at[out->length - 1] == ' ')
    out->length--;
  pv_text_add(out, "\n");
}

static void add_unit(screen *s, const chart_row *row, int64_t unit) {
  clear_line(s);
  for (int32_t i = 0; i < row->bars.count; i++) {
    const chart_bar *bar = &row->bars.at[i];
    pv_placement placement = bar->task->placement;
    if (unit < bar->level || unit >= bar->level + bar->amount)
      continue;
    if (bar->setup)
      paint(s, (pv_span){placement.start - bar->setup, placement.start}, SETUP, false);
    paint(s, (pv_span){placement.start, placement.end}, i, false);
  }
  paint_breaks(s, row);
  for (int from = 0, to = 0; from < s->width; from = to) {
    int32_t what = s->columns[from];
    while (to < s->width && s->columns[to] == what)
      to++;
    s->drew_break |= what == BREAK;
    s->drew_setup |= what == SETUP;
    if (what >= 0)
      add_bar(s, &row->bars.at[what], to - from);
    else
      repeat(s->out, what == BREAK ? break_mark(s) : what == SETUP ? "~" : " ", to - from);
  }
}

static const char *load_mark(const screen *s, int eighths) {
  static const char *const blocks[] = {" ",      "\u2581", "\u2582", "\u2583", "\u2584",
                                       "\u2585", "\u2586", "\u2587", "\u2588"};
  static const char *const plain[] = {" ", ".", ".", ":", ":", "+", "+", "#", "#"};
  return (s->has_utf8 ? blocks : plain)[eighths];
}

/* One of the `lines` that the load fills from the bottom. */
static void add_load(screen *s, const chart_row *row, int line, int lines) {
  double load[WIDEST];
  chart_load(s->chart, row, load, s->width);
  clear_line(s);
  paint_breaks(s, row);
  s->drew_load = true;
  for (int column = 0; column < s->width; column++) {
    double eighths = fmax(round(load[column] * lines * 8), load[column] > 0) - (lines - 1 - line) * 8;
    s->drew_break |= s->columns[column] == BREAK;
    pv_text_add(s->out, s->columns[column] == BREAK ? break_mark(s) : load_mark(s, (int)fmin(fmax(eighths, 0), 8)));
  }
}

static void add_row(screen *s, const chart_row *row) {
  int64_t units = 1;
  for (int32_t i = 0; i < row->bars.count; i++)
    if (row->bars.at[i].level + row->bars.at[i].amount > units)
      units = row->bars.at[i].level + row->bars.at[i].amount;
  bool has_bars = !row->is_crowded && units <= MOST_LINES && row->bars.count <= units * s->width / 2;
  int lines = has_bars ? (int)units : row->capacity > 1 && s->chart->rows.count <= MOST_LINES ? TALL_LOAD : 1;
  for (int line = 0; line < lines; line++) {
    add_fitted(s, line ? "" : row->label, s->margin, " ");
    pv_text_add(s->out, s->has_utf8 ? " \u2502" : " |");
    if (has_bars)
      add_unit(s, row, line);
    else
      add_load(s, row, line, lines);
    end_line(s->out);
  }
}

/* A label starts under its tick, and is left out where it has no room. */
static void add_axis(screen *s) {
  chart_tick ticks[WIDEST];
  int count = chart_ticks(s->chart, ticks, s->width / (s->chart->clock.unit ? 8 : 7));
  pv_text labels = {.memory = s->chart->memory};
  pv_text_add(&labels, "");
  repeat(s->out, " ", s->margin);
  pv_text_add(s->out, s->has_utf8 ? " \u2514" : " +");
  for (int column = 0, i = 0; column < s->width; column++) {
    bool is_tick = i < count && (int)round(chart_position(s->chart, ticks[i].time, s->width)) <= column;
    pv_text_add(s->out, is_tick ? (s->has_utf8 ? "\u252c" : "+") : (s->has_utf8 ? "\u2500" : "-"));
    if (is_tick && (!labels.length || (int)labels.length < column) && column + (int)strlen(ticks[i].label) <= s->width)
      pv_text_format(&labels, "%*s%s", column - (int)labels.length, "", ticks[i].label);
    i += is_tick;
  }
  pv_text_format(s->out, "\n%*s%s", s->margin + 2, "", labels.at);
  end_line(s->out);
}

static void add_key(screen *s) {
  const struct {
    bool is_drawn;
    const char *mark, *meaning;
  } entries[] = {{s->drew_break, break_mark(s), "unavailable"},
                 {s->drew_setup, "~", "setup"},
                 {s->drew_late, "!", "late"},
                 {s->drew_load, load_mark(s, 4), "share in use"}};
  int used = 0;
  for (size_t i = 0; i < sizeof entries / sizeof *entries; i++) {
    int length = 2 + (int)strlen(entries[i].meaning);
    if (!entries[i].is_drawn)
      continue;
    if (used && used + 3 + length > s->width) {
      end_line(s->out);
      used = 0;
    }
    pv_text_format(s->out, "%*s%s %s", used ? 3 : s->margin + 2, "", entries[i].mark, entries[i].meaning);
    used += (used ? 3 : 0) + length;
  }
  if (used)
    end_line(s->out);
}

void add_terminal_chart(pv_text *out, const gantt_chart *chart, int width) {
  const char *no_colour = getenv("NO_COLOR");
  screen s = {.out = out, .chart = chart, .has_utf8 = terminal_reads_utf8(), .has_colour = !no_colour || !*no_colour};
  int32_t shown = chart->rows.count < MOST_ROWS ? chart->rows.count : MOST_ROWS;
  for (int32_t r = 0; r < shown; r++)
    s.margin = (int)fmax(s.margin, fmin(text_width(chart->rows.at[r].label), WIDEST_LABEL));
  s.width = (int)fmin(width - s.margin - 3, WIDEST);
  if (s.width < NARROWEST || !chart->bar_count)
    return;
  for (int32_t r = 0; r < shown; r++)
    add_row(&s, &chart->rows.at[r]);
  add_axis(&s);
  add_key(&s);
  if (shown < chart->rows.count)
    pv_text_format(out, "%d more rows: use --gantt\n", chart->rows.count - shown);
  pv_text_add(out, "\n");
}
