/* A schedule as a table in order of time, with a bar for each task on a terminal. */
#include "clients/cli/result.h"

#include "clients/cli/output.h"
#include "clients/cli/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TASK, GROUP, USES, START, END, TIMELINE, COLUMN_COUNT };
enum { NARROWEST_TIMELINE = 12, WIDEST_TIMELINE = 48 };

typedef struct schedule_row {
  const char *id;
  const pv_task *task; /* or NULL */
  pv_placement placement;
  int32_t position;
} schedule_row;

static int by_start(const void *left, const void *right) {
  const schedule_row *a = left, *b = right;
  if (a->placement.present != b->placement.present)
    return a->placement.present ? -1 : 1;
  if (a->placement.start != b->placement.start)
    return a->placement.start < b->placement.start ? -1 : 1;
  return a->position - b->position;
}

/* A solution lists its tasks in the model's order, less those that `output` hides. */
static schedule_row *read_rows(pv_memory *memory, json_t *tasks, const pv_model *model) {
  schedule_row *rows = pv_allocate(memory, json_object_size(tasks), sizeof *rows);
  int32_t count = 0, t = 0;
  const char *id;
  json_t *times;
  json_object_foreach (tasks, id, times) {
    while (model && model->hidden_tasks && t < model->tasks.count && model->hidden_tasks[t])
      t++;
    bool known = model && t < model->tasks.count && strcmp(model->tasks.at[t].id, id) == 0;
    pv_placement placement = {.start = json_integer_value(json_object_get(times, "start")),
                              .end = json_integer_value(json_object_get(times, "end")),
                              .mode = (int32_t)json_integer_value(json_object_get(times, "mode")),
                              .present = json_is_object(times)};
    rows[count] = (schedule_row){id, known ? &model->tasks.at[t] : NULL, placement, count};
    t++;
    count++;
  }
  qsort(rows, (size_t)count, sizeof *rows, by_start);
  return rows;
}

static const char *uses_of(pv_text *cell, const schedule_row *row, const pv_model *model) {
  if (!row->task || !row->placement.present || row->placement.mode < 0 || row->placement.mode >= row->task->mode_count)
    return "";
  const pv_mode *mode = &row->task->modes[row->placement.mode];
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

static const char *time_of(pv_text *cell, const schedule_row *row, int64_t time) {
  if (!row->placement.present)
    return "-";
  cell->length = 0;
  pv_text_integer(cell, time);
  return cell->at;
}

static bool terminal_reads_utf8(void) {
  static const char *const names[] = {"LC_ALL", "LC_CTYPE", "LANG"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    const char *locale = getenv(names[i]);
    if (locale && *locale)
      return strcasestr(locale, "utf-8") || strcasestr(locale, "utf8");
  }
  return false;
}

static void draw_timeline(text_table *table, const schedule_row *rows, int32_t count, int width) {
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

void add_schedule(pv_text *out, json_t *tasks, const pv_model *model, int width) {
  pv_memory memory = {0};
  table_column columns[COLUMN_COUNT] = {
      [TASK] = {.title = "task"},
      [GROUP] = {.title = "group"},
      [USES] = {.title = "uses"},
      [START] = {.title = "start", .numeric = true},
      [END] = {.title = "end", .numeric = true},
      [TIMELINE] = {.title = "timeline"},
  };
  text_table table = {.memory = &memory, .columns = columns, .column_count = COLUMN_COUNT};
  pv_text cell = {.memory = &memory};
  int32_t count = (int32_t)json_object_size(tasks);
  const schedule_row *rows = read_rows(&memory, tasks, model);
  for (const schedule_row *row = rows; row < rows + count; row++) {
    table_add(&table, row->id);
    table_add(&table, row->task && row->task->group ? row->task->group : "");
    table_add(&table, uses_of(&cell, row, model));
    table_add(&table, time_of(&cell, row, row->placement.start));
    table_add(&table, time_of(&cell, row, row->placement.end));
    table_add(&table, "");
  }
  int room = width - table_width(&table) - 3;
  if (room >= NARROWEST_TIMELINE)
    draw_timeline(&table, rows, count, room < WIDEST_TIMELINE ? room : WIDEST_TIMELINE);
  table_write(&table, out);
  pv_memory_clear(&memory);
}
