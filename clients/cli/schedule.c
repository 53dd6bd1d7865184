/* A schedule as a table in order of time, with a bar for each task on a terminal. */
#include "clients/cli/schedule.h"

#include "clients/cli/output.h"
#include "clients/cli/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TASK, GROUP, MODE, USES, START, END, NOTE, TIMELINE, COLUMN_COUNT };
enum { NARROWEST_TIMELINE = 12, WIDEST_TIMELINE = 48 };

static int by_start(const void *left, const void *right) {
  const scheduled_task *a = left, *b = right;
  if (a->placement.present != b->placement.present)
    return a->placement.present ? -1 : 1;
  if (a->placement.start != b->placement.start)
    return a->placement.start < b->placement.start ? -1 : 1;
  return a->position - b->position;
}

static scheduled_task read_task(const char *id, const json_t *times, const pv_task *task) {
  scheduled_task row = {.id = id,
                        .task = task,
                        .placement = {.start = json_integer_value(json_object_get(times, "start")),
                                      .end = json_integer_value(json_object_get(times, "end")),
                                      .mode = (int32_t)json_integer_value(json_object_get(times, "mode")),
                                      .present = json_is_object(times)},
                        .start_at = string_at(times, "start_at"),
                        .end_at = string_at(times, "end_at")};
  if (!task || !row.placement.present)
    return row;
  if (row.placement.mode >= 0 && row.placement.mode < task->mode_count)
    row.mode = &task->modes[row.placement.mode];
  if (task->has_due && row.placement.end > task->due)
    row.lateness = row.placement.end - task->due;
  return row;
}

/* A solution lists its tasks in the model's order, though perhaps not all of them. */
task_schedule read_schedule(pv_memory *memory, json_t *tasks, const pv_model *model) {
  scheduled_task *rows = pv_allocate(memory, json_object_size(tasks), sizeof *rows);
  int32_t count = 0, t = 0;
  const char *id;
  json_t *times;
  json_object_foreach (tasks, id, times) {
    while (model && t < model->tasks.count && strcmp(model->tasks.at[t].id, id) != 0)
      t++;
    bool known = model && t < model->tasks.count;
    rows[count] = read_task(id, times, known ? &model->tasks.at[t] : NULL);
    rows[count].position = count;
    t++;
    count++;
  }
  qsort(rows, (size_t)count, sizeof *rows, by_start);
  return (task_schedule){model, rows, count};
}

static const char *uses_of(pv_text *cell, const pv_mode *mode, const pv_model *model) {
  if (!mode)
    return "";
  cell->length = 0;
  for (int32_t i = 0; i < mode->use_count; i++) {
    if (!mode->uses[i].amount)
      continue;
    pv_text_format(cell, "%s%s", cell->length ? ", " : "", model->resources.at[mode->uses[i].resource].id);
    if (mode->uses[i].amount != 1)
      pv_text_format(cell, " (%lld)", (long long)mode->uses[i].amount);
  }
  return cell->length ? cell->at : "";
}

static const char *number_after(pv_text *cell, const char *words, int64_t number) {
  cell->length = 0;
  pv_text_format(cell, "%s%lld", words, (long long)number);
  return cell->at;
}

/* A date loses its zone, which is always the clock's, and seconds that are zero. */
static const char *time_of(pv_text *cell, const scheduled_task *row, int64_t time, const char *date) {
  if (!row->placement.present)
    return "-";
  if (strlen(date) < sizeof "2027-01-04T08:00:00")
    return number_after(cell, "", time);
  cell->length = 0;
  pv_text_format(cell, "%.10s %.*s", date, strncmp(date + 16, ":00", 3) == 0 ? 5 : 8, date + 11);
  return cell->at;
}

static void add_row(text_table *table, pv_text *cell, const scheduled_task *row, const pv_model *model) {
  table_add(table, row->id);
  table_add(table, row->task && row->task->group ? row->task->group : "");
  bool has_choice = row->placement.mode || (row->placement.present && row->task && row->task->mode_count > 1);
  table_add(table, has_choice ? number_after(cell, "", row->placement.mode) : "");
  table_add(table, uses_of(cell, row->mode, model));
  table_add(table, time_of(cell, row, row->placement.start, row->start_at));
  table_add(table, time_of(cell, row, row->placement.end, row->end_at));
  table_add(table, !row->placement.present ? "absent"
                   : row->lateness         ? number_after(cell, "late by ", row->lateness)
                                           : "");
  table_add(table, "");
}

static void draw_timeline(text_table *table, const scheduled_task *rows, int32_t count, int width) {
  double horizon = 1;
  for (int32_t i = 0; i < count; i++)
    horizon = fmax(horizon, (double)rows[i].placement.end);
  const char *block = terminal_reads_utf8() ? "\u2586" : "#";
  pv_text bar = {.memory = table->memory};
  for (int32_t i = 0; i < count && rows[i].placement.present; i++) {
    pv_placement placement = rows[i].placement;
    int from = (int)fmin(fmax(round((double)placement.start / horizon * width), 0), width - 1);
    int to = (int)fmax(round((double)placement.end / horizon * width), from + 1);
    bar.length = 0;
    for (int column = 0; column < to; column++)
      pv_text_add(&bar, column < from ? " " : placement.start == placement.end ? "|" : block);
    table_set(table, i, TIMELINE, bar.at);
  }
}

void add_schedule(pv_text *out, const task_schedule *schedule, int width) {
  pv_memory memory = {0};
  table_column columns[COLUMN_COUNT] = {
      [TASK] = {.title = "task"},
      [GROUP] = {.title = "group"},
      [MODE] = {.title = "mode", .numeric = true},
      [USES] = {.title = "uses"},
      [START] = {.title = "start", .numeric = true},
      [END] = {.title = "end", .numeric = true},
      [NOTE] = {.title = "note"},
      [TIMELINE] = {.title = "timeline"},
  };
  text_table table = {.memory = &memory, .columns = columns, .column_count = COLUMN_COUNT};
  pv_text cell = {.memory = &memory};
  for (int32_t i = 0; i < schedule->count; i++)
    add_row(&table, &cell, &schedule->at[i], schedule->model);
  int room = width - table_width(&table) - 3;
  if (room >= NARROWEST_TIMELINE)
    draw_timeline(&table, schedule->at, schedule->count, room < WIDEST_TIMELINE ? room : WIDEST_TIMELINE);
  table_write(&table, out);
  pv_memory_clear(&memory);
}
