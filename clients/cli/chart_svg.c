/* A Gantt chart as an SVG picture with no script. Pointing at a bar shows its task. */
#include "clients/cli/chart.h"

#include "clients/cli/output.h"

#include <math.h>
#include <string.h>

/* In pixels. LETTER is a generous mean width at the size of the labels. */
enum { PLOT = 1080, EDGE = 20, HEAD = 84, GAP = 8, ONE_UNIT = 28, UNIT = 20, TALLEST = 160, LETTER = 7, KEY_LINE = 20 };
enum { WIDEST_LABEL = 28, LONGEST_HEADING = 100, MOST_TICKS = 13, MOST_BARS = 20000, MOST_KEYS = 24 };

#define BREAK_STYLE "fill=\"url(#break)\""
#define SETUP_STYLE "fill=\"#555\""
#define LATE_STYLE "stroke=\"#d00000\" stroke-width=\"2\""
#define LOAD_STYLE "fill=\"#5b8fc7\""

typedef struct picture {
  pv_text *out;
  const gantt_chart *chart;
  pv_text safe;
  int left;
  double top, height; /* of the row that is being drawn */
  int key_left;
  bool drew_break, drew_setup, drew_late, drew_load;
} picture;

static const char *fill_of(int32_t colour) {
  static const char *const fills[] = {"#8ec5f0", "#ffbe7d", "#9bd69b", "#cdb4ec", "#f5dd7a", "#86d6d0",
                                      "#f7b6d2", "#c5d97a", "#aab4f0", "#d9b99b", "#b5d3dc", "#cfcfcf"};
  return fills[(size_t)colour % (sizeof fills / sizeof *fills)];
}

/* Untrusted text as the content of an element, cut to a width in letters. XML cannot hold U+FFFE or U+FFFF at all. */
static void add_content(picture *p, const char *untrusted, int letters) {
  p->safe.length = 0;
  add_shortened(&p->safe, untrusted, letters, "\u2026");
  for (const char *c = p->safe.at; *c; c++) {
    if (*c == '&' || *c == '<' || *c == '>') {
      pv_text_add(p->out, *c == '&' ? "&amp;" : *c == '<' ? "&lt;" : "&gt;");
    } else if (strncmp(c, "\xef\xbf\xbe", 3) == 0 || strncmp(c, "\xef\xbf\xbf", 3) == 0) {
      c += 2;
      pv_text_add(p->out, *c == '\xbe' ? "\\ufffe" : "\\uffff");
    } else {
      pv_text_append(p->out, c, 1);
    }
  }
}

/* The letters that a label takes, escapes included. */
static int letters_of(picture *p, const char *untrusted) {
  p->safe.length = 0;
  add_shortened(&p->safe, untrusted, WIDEST_LABEL, "\u2026");
  return text_width(p->safe.at);
}

static void add_label(picture *p, double x, double y, const char *style, const char *untrusted, int letters) {
  pv_text_format(p->out, "<text x=\"%.1f\" y=\"%.1f\"%s%s>", x, y, *style ? " " : "", style);
  add_content(p, untrusted, letters);
  pv_text_add(p->out, "</text>\n");
}

static double x_of(const picture *p, double time) {
  return p->left + chart_position(p->chart, time, PLOT);
}

/* Leaves the tag open for its style. */
static void open_box(picture *p, pv_span span, double y, double height) {
  double x = x_of(p, (double)span.from);
  pv_text_format(p->out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" ", x, y,
                 fmax(x_of(p, (double)span.to) - x, 0.5), fmax(height, 0.5));
}

static void add_tip(picture *p, const scheduled_task *task) {
  pv_text_add(p->out, "<title>");
  add_content(p, task->id, INT32_MAX);
  pv_text_add(p->out, ": ");
  add_chart_time(p->out, p->chart, task->placement.start);
  pv_text_add(p->out, " to ");
  add_chart_time(p->out, p->chart, task->placement.end);
  if (task->task && task->task->mode_count > 1)
    pv_text_format(p->out, ", mode %d", task->placement.mode);
  if (task->lateness)
    pv_text_format(p->out, ", late by %lld", (long long)task->lateness);
  pv_text_add(p->out, "</title>");
}

static double y_of(const picture *p, const chart_row *row, int64_t level) {
  return p->top + p->height * (1 - (double)level / (double)row->capacity);
}

static void add_bar(picture *p, const chart_row *row, const chart_bar *bar) {
  pv_span span = {bar->task->placement.start, bar->task->placement.end};
  double y = y_of(p, row, bar->level + bar->amount);
  double height = y_of(p, row, bar->level) - y;
  if (bar->setup) {
    open_box(p, (pv_span){span.from - bar->setup, span.from}, y + height / 3, height / 3);
    pv_text_format(p->out, SETUP_STYLE "><title>setup: %lld</title></rect>\n", (long long)bar->setup);
  }
  double inset = bar->task->lateness && height > 4;
  open_box(p, span, y + inset, height - 2 * inset);
  pv_text_format(p->out, "fill=\"%s\" %s>", fill_of(bar->colour),
                 bar->task->lateness ? LATE_STYLE : "stroke=\"#444\" stroke-width=\"0.4\"");
  add_tip(p, bar->task);
  pv_text_add(p->out, "</rect>\n");
  p->drew_setup |= bar->setup > 0;
  p->drew_late |= bar->task->lateness > 0;
}

static void add_bar_label(picture *p, const chart_row *row, const chart_bar *bar) {
  double x = x_of(p, (double)bar->task->placement.start);
  double top = y_of(p, row, bar->level + bar->amount);
  double bottom = y_of(p, row, bar->level);
  int letters = (int)((x_of(p, (double)bar->task->placement.end) - x - 4) / LETTER);
  if (bottom - top >= 11 && (letters > 3 || letters >= letters_of(p, bar->task->id)))
    add_label(p, x + 3, (top + bottom) / 2 + 4, "pointer-events=\"none\"", bar->task->id, letters);
}

static void add_load(picture *p, const chart_row *row) {
  double load[PLOT];
  chart_load(p->chart, row, load, PLOT);
  pv_text_format(p->out, "<path " LOAD_STYLE " d=\"M%d %.0f", p->left, p->top + p->height);
  long drawn = 0;
  for (int x = 0; x <= PLOT; x++) {
    long level = x < PLOT ? lround(fmin(load[x], 1) * p->height) : 0;
    if (level != drawn)
      pv_text_format(p->out, "H%dv%ld", p->left + x, drawn - level);
    drawn = level;
  }
  pv_text_add(p->out, "z\"/>\n");
  p->drew_load = true;
}

static void add_breaks(picture *p, const chart_row *row) {
  for (int32_t i = 0; i < row->break_count && row->breaks[i].from < p->chart->to; i++) {
    if (row->breaks[i].to <= p->chart->from)
      continue;
    open_box(p, row->breaks[i], p->top, p->height);
    pv_text_add(p->out, BREAK_STYLE "/>\n");
    p->drew_break = true;
  }
}

static double height_of(const chart_row *row) {
  return row->capacity == 1 ? ONE_UNIT : fmin((double)row->capacity * UNIT, TALLEST);
}

static void add_row(picture *p, const chart_row *row) {
  p->height = height_of(row);
  double middle = p->top + p->height / 2;
  add_label(p, p->left - GAP, middle + 4, "text-anchor=\"end\" font-size=\"12\"", row->label, WIDEST_LABEL);
  if (row->capacity > 1)
    pv_text_format(p->out, "<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\" fill=\"#666\">\u00d7%lld</text>\n",
                   p->left - GAP, middle + 18, (long long)row->capacity);
  open_box(p, (pv_span){p->chart->from, p->chart->to}, p->top, p->height);
  pv_text_add(p->out, "fill=\"#000\" fill-opacity=\"0.04\"/>\n");
  int32_t bars = row->is_crowded || p->chart->bar_count > MOST_BARS ? 0 : row->bars.count;
  if (bars < row->bars.count)
    add_load(p, row);
  for (int32_t i = 0; i < bars; i++)
    add_bar(p, row, &row->bars.at[i]);
  add_breaks(p, row);
  for (int32_t i = 0; i < bars; i++)
    add_bar_label(p, row, &row->bars.at[i]);
  p->top += p->height + GAP;
}

static void add_axis(picture *p) {
  double bottom = HEAD - GAP;
  for (int32_t r = 0; r < p->chart->rows.count; r++)
    bottom += height_of(&p->chart->rows.at[r]) + GAP;
  chart_tick ticks[MOST_TICKS];
  int count = chart_ticks(p->chart, ticks, MOST_TICKS);
  for (int i = 0; i < count; i++) {
    double x = x_of(p, ticks[i].time);
    pv_text_format(p->out, "<path d=\"M%.1f %dV%.0f\" stroke=\"#ddd\"/>\n", x, HEAD - 6, bottom);
    add_label(p, x, HEAD - 10, "text-anchor=\"middle\" fill=\"#666\"", ticks[i].label, LONGEST_TIME);
  }
}

static void add_heading(picture *p, const char *caption) {
  const gantt_chart *chart = p->chart;
  add_label(p, EDGE, 28, "font-size=\"17\" font-weight=\"bold\"", chart->name ? chart->name : "Schedule",
            LONGEST_HEADING);
  pv_text line = {.memory = chart->memory};
  if (chart->clock.unit) {
    int minutes = (chart->clock.offset < 0 ? -chart->clock.offset : chart->clock.offset) / 60;
    add_chart_time(&line, chart, chart->from);
    pv_text_add(&line, " to ");
    add_chart_time(&line, chart, chart->to);
    pv_text_format(&line, " (UTC%c%02d:%02d) \u00b7 ", chart->clock.offset < 0 ? '-' : '+', minutes / 60, minutes % 60);
  }
  pv_text_add(&line, caption);
  add_label(p, EDGE, 47, "font-size=\"12\" fill=\"#666\"", line.at, PLOT / LETTER);
}

static void add_key_entry(picture *p, const char *style, const char *colour, const char *untrusted) {
  int width = 36 + LETTER * letters_of(p, untrusted);
  if (p->key_left + width > PLOT) {
    p->key_left = 0;
    p->top += KEY_LINE;
  }
  int x = p->left + p->key_left;
  pv_text_format(p->out, "<rect x=\"%d\" y=\"%.0f\" width=\"16\" height=\"12\" %s", x, p->top + GAP, style);
  pv_text_format(p->out, "%s%s%s/>\n", colour ? "fill=\"" : "", colour ? colour : "", colour ? "\"" : "");
  add_label(p, x + 21, p->top + GAP + 10, "", untrusted, WIDEST_LABEL);
  p->key_left += width;
}

static void add_key(picture *p) {
  for (int32_t i = 0; p->chart->groups.count <= MOST_KEYS && i < p->chart->groups.count; i++)
    if (p->chart->groups.at[i])
      add_key_entry(p, "", fill_of(i), p->chart->groups.at[i]);
  if (p->drew_break)
    add_key_entry(p, BREAK_STYLE, NULL, "unavailable");
  if (p->drew_setup)
    add_key_entry(p, SETUP_STYLE, NULL, "setup");
  if (p->drew_late)
    add_key_entry(p, LATE_STYLE " ", "none", "late");
  if (p->drew_load)
    add_key_entry(p, LOAD_STYLE, NULL, "share in use");
}

void add_svg_chart(pv_text *out, const gantt_chart *chart, const char *caption) {
  pv_text body = {.memory = chart->memory};
  picture p = {.out = &body, .chart = chart, .safe = {.memory = chart->memory}, .top = HEAD};
  int letters = 4;
  for (int32_t r = 0; r < chart->rows.count; r++)
    letters = (int)fmax(letters, letters_of(&p, chart->rows.at[r].label));
  p.left = EDGE + (LETTER + 1) * letters + GAP;
  add_heading(&p, caption);
  add_axis(&p);
  for (int32_t r = 0; r < chart->rows.count; r++)
    add_row(&p, &chart->rows.at[r]);
  add_key(&p);
  int width = p.left + PLOT + 2 * EDGE;
  double height = p.top + KEY_LINE + EDGE;
  pv_text_format(out,
                 "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%.0f\" viewBox=\"0 0 %d %.0f\" "
                 "font-family=\"sans-serif\" font-size=\"11\" fill=\"#111\">\n"
                 "<defs><pattern id=\"break\" width=\"6\" height=\"6\" patternUnits=\"userSpaceOnUse\" "
                 "patternTransform=\"rotate(45)\"><rect width=\"6\" height=\"6\" fill=\"#eee\" fill-opacity=\"0.8\"/>"
                 "<rect width=\"1.5\" height=\"6\" fill=\"#aaa\"/></pattern></defs>\n"
                 "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
                 width, height, width, height);
  pv_text_append(out, body.at, body.length);
  pv_text_add(out, "</svg>\n");
}
