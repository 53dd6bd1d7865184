/* Sorts a schedule into the rows of a chart, and stacks each. */
#include "clients/cli/chart.h"

#include <math.h>
#include <string.h>

/* Stacking costs this much for each task at worst, and more slices than this could not be told apart. */
enum { MOST_STACKED = 64 };

/* The year 9999, which is as far as dates go. */
static const double last_date = 253402300799;

typedef struct held_units {
  chart_bar at[MOST_STACKED]; /* by level */
  int count;
} held_units;

static void release_ended(held_units *held, int64_t time) {
  int kept = 0;
  for (int i = 0; i < held->count; i++)
    if (held->at[i].task->placement.end > time)
      held->at[kept++] = held->at[i];
  held->count = kept;
}

/* The place in `held` of the lowest gap with this much room below the capacity, or -1. */
static int find_gap(const held_units *held, int64_t capacity, int64_t least, pv_span *gap) {
  for (int i = 0; i <= held->count; i++) {
    *gap = (pv_span){i ? held->at[i - 1].level + held->at[i - 1].amount : 0,
                     i < held->count ? held->at[i].level : capacity};
    if (gap->to - gap->from >= least)
      return i;
  }
  return -1;
}

/* Keeps the task in one piece if any gap is wide enough. */
static bool stack_bar(pv_memory *memory, chart_row *row, held_units *held, chart_bar bar) {
  release_ended(held, bar.task->placement.start);
  for (int64_t left = bar.amount; left; left -= bar.amount) {
    pv_span gap;
    int place = find_gap(held, row->capacity, left, &gap);
    if (place < 0)
      place = find_gap(held, row->capacity, 1, &gap);
    if (place < 0 || held->count == MOST_STACKED)
      return false;
    bar.level = gap.from;
    bar.amount = gap.to - gap.from < left ? gap.to - gap.from : left;
    memmove(held->at + place + 1, held->at + place, (size_t)(held->count++ - place) * sizeof bar);
    held->at[place] = bar;
    PV_PUSH(memory, row->bars, bar);
  }
  return true;
}

static void stack_row(pv_memory *memory, chart_row *row) {
  chart_row stacked = *row;
  memset(&stacked.bars, 0, sizeof stacked.bars);
  held_units held = {0};
  for (int32_t i = 0; i < row->bars.count && !row->is_crowded; i++)
    row->is_crowded = !stack_bar(memory, &stacked, &held, row->bars.at[i]);
  pv_release(memory, row->is_crowded ? stacked.bars.at : row->bars.at);
  if (!row->is_crowded)
    *row = stacked;
}

/* Tasks that hold nothing share a last row, as tall as they need. */
static void stack_unplaced(pv_memory *memory, chart_row *row) {
  row->capacity = row->bars.count;
  stack_row(memory, row);
  if (row->is_crowded)
    return;
  row->capacity = 1;
  for (int32_t i = 0; i < row->bars.count; i++)
    if (row->bars.at[i].level >= row->capacity)
      row->capacity = row->bars.at[i].level + 1;
}

static int32_t colour_of(gantt_chart *chart, json_t *colours, const scheduled_task *task) {
  const char *group = task->task ? task->task->group : NULL;
  json_t *known = group ? json_object_get(colours, group) : NULL;
  if (known)
    return (int32_t)json_integer_value(known);
  if (group)
    json_object_set_new_nocheck(colours, group, json_integer(chart->groups.count));
  PV_PUSH(chart->memory, chart->groups, group);
  return chart->groups.count - 1;
}

static void add_bars(gantt_chart *chart, const pv_model *model, chart_bar bar) {
  const pv_mode *mode = bar.task->mode;
  bool is_placed = false;
  for (int32_t i = 0; model && mode && i < mode->use_count; i++) {
    const pv_resource *resource = &model->resources.at[mode->uses[i].resource];
    chart_row *row = &chart->rows.at[mode->uses[i].resource];
    if (resource->is_budget || !mode->uses[i].amount)
      continue;
    int32_t before = row->bars.count ? row->bars.at[row->bars.count - 1].task->task->family : 0;
    bar.setup = pv_setup_time(resource, before, bar.task->task->family);
    bar.amount = mode->uses[i].amount;
    PV_PUSH(chart->memory, row->bars, bar);
    is_placed = true;
  }
  if (is_placed)
    return;
  bar.amount = 1;
  PV_PUSH(chart->memory, chart->rows.at[chart->rows.count - 1].bars, bar);
}

/* From 0, unless that would leave most of the chart empty. */
static void choose_span(gantt_chart *chart, const task_schedule *schedule) {
  int64_t first = PV_JSON_MAX;
  chart->to = 1;
  for (const scheduled_task *task = schedule->at; task < schedule->at + schedule->count; task++) {
    if (task->placement.end > task->placement.start && task->placement.start < first)
      first = task->placement.start;
    if (task->placement.end > chart->to)
      chart->to = task->placement.end;
  }
  chart->from = first > chart->to / 2 && first < chart->to ? first : 0;
  if ((double)chart->clock.origin + (double)chart->to * (double)chart->clock.unit > last_date)
    chart->clock.unit = 0;
}

static void finish_rows(gantt_chart *chart, const pv_model *model) {
  int32_t kept = 0;
  for (int32_t r = 0; r < chart->rows.count; r++) {
    chart_row row = chart->rows.at[r];
    bool is_resource = model && r < model->resources.count;
    if (is_resource ? model->resources.at[r].is_budget : !row.bars.count)
      continue;
    if (is_resource)
      stack_row(chart->memory, &row);
    else
      stack_unplaced(chart->memory, &row);
    chart->bar_count += row.bars.count;
    chart->rows.at[kept++] = row;
  }
  chart->rows.count = kept;
}

gantt_chart lay_out_chart(pv_memory *memory, const task_schedule *schedule) {
  const pv_model *model = schedule->model;
  gantt_chart chart = {.memory = memory};
  if (model) {
    chart.name = model->name;
    chart.clock = model->clock;
  }
  choose_span(&chart, schedule);
  for (int32_t r = 0; model && r < model->resources.count; r++) {
    const pv_resource *resource = &model->resources.at[r];
    PV_PUSH(memory, chart.rows,
            (chart_row){.label = resource->id,
                        .breaks = resource->unavailable,
                        .break_count = resource->unavailable_count,
                        .capacity = resource->capacity ? resource->capacity : 1});
  }
  const char *label = chart.rows.count ? "(other)" : "(tasks)";
  PV_PUSH(memory, chart.rows, (chart_row){.label = label});
  json_t *colours = json_object();
  for (const scheduled_task *task = schedule->at; task < schedule->at + schedule->count; task++)
    if (task->placement.end > task->placement.start)
      add_bars(&chart, model, (chart_bar){.task = task, .colour = colour_of(&chart, colours, task)});
  json_decref(colours);
  finish_rows(&chart, model);
  return chart;
}

double chart_position(const gantt_chart *chart, double time, int width) {
  return fmin(fmax((time - (double)chart->from) / (double)(chart->to - chart->from), 0), 1) * width;
}

void chart_load(const gantt_chart *chart, const chart_row *row, double *load, int width) {
  memset(load, 0, (size_t)width * sizeof *load);
  for (int32_t i = 0; i < row->bars.count; i++) {
    const chart_bar *bar = &row->bars.at[i];
    double from = chart_position(chart, (double)bar->task->placement.start, width);
    double to = chart_position(chart, (double)bar->task->placement.end, width);
    for (int column = (int)from; column < to; column++)
      load[column] += (fmin(to, column + 1) - fmax(from, column)) * (double)bar->amount / (double)row->capacity;
  }
}
