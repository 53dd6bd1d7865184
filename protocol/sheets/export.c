#include "protocol/sheets/export.h"

#include "protocol/clock.h"
#include "protocol/json/sections.h"
#include "protocol/sheets/guard.h"

#include <stdlib.h>
#include <string.h>

typedef struct sheet_row {
  const char *id;
  const pv_task *task; /* or NULL */
  pv_placement placement;
  size_t position;
} sheet_row;

typedef struct sheet_writer {
  pv_text *out;
  const pv_model *model;
  json_t *solution;
  pv_memory scratch;
  pv_text rows, cell, uses;
} sheet_writer;

static int by_start(const void *left, const void *right) {
  const sheet_row *a = left, *b = right;
  if (a->placement.present != b->placement.present)
    return a->placement.present ? -1 : 1;
  if (a->placement.start != b->placement.start)
    return a->placement.start < b->placement.start ? -1 : 1;
  return (a->position > b->position) - (a->position < b->position);
}

static sheet_row *sorted_rows(sheet_writer *writer, json_t *tasks) {
  const pv_model *model = writer->model;
  pv_names ids = {0};
  for (int32_t t = 0; model && t < model->tasks.count; t++)
    pv_names_add(&ids, &writer->scratch, model->tasks.at[t].id);
  sheet_row *rows = pv_allocate(&writer->scratch, json_object_size(tasks) + 1, sizeof *rows);
  size_t count = 0;
  const char *id;
  json_t *times;
  json_object_foreach (tasks, id, times) {
    int32_t t = pv_names_find(&ids, id);
    rows[count] = (sheet_row){.id = id,
                              .task = model && t >= 0 ? &model->tasks.at[t] : NULL,
                              .placement = {.start = json_integer_value(json_object_get(times, "start")),
                                            .end = json_integer_value(json_object_get(times, "end")),
                                            .mode = (int32_t)json_integer_value(json_object_get(times, "mode")),
                                            .present = json_is_object(times)},
                              .position = count};
    count++;
  }
  qsort(rows, count, sizeof *rows, by_start);
  return rows;
}

static void add_text(sheet_writer *writer, const char *lead, const char *text) {
  writer->cell.length = 0;
  pv_add_guarded(&writer->cell, text);
  const char *quote = strpbrk(text, ",;\"\t\r\n ") ? "\"" : "";
  pv_text_add(&writer->rows, lead);
  pv_text_add(&writer->rows, quote);
  for (size_t i = 0; i < writer->cell.length; i++) {
    pv_text_add(&writer->rows, writer->cell.at[i] == '"' ? "\"" : "");
    pv_text_append(&writer->rows, &writer->cell.at[i], 1);
  }
  pv_text_add(&writer->rows, quote);
}

static void add_number(sheet_writer *writer, bool is_known, int64_t number) {
  pv_text_add(&writer->rows, ",");
  if (is_known)
    pv_text_integer(&writer->rows, number);
}

/* With no T and no offset, because a spreadsheet takes neither for a date. */
static void add_date(sheet_writer *writer, bool is_known, int64_t time) {
  pv_text_add(&writer->rows, ",");
  writer->cell.length = 0;
  pv_write_moment(&writer->cell, &writer->model->clock, time);
  const char *moment = writer->cell.at;
  if (is_known && *moment == '"')
    pv_text_format(&writer->rows, "%.10s %.8s", moment + 1, moment + sizeof "\"2027-01-04");
}

static const char *uses_of(sheet_writer *writer, const sheet_row *row) {
  if (!row->task || !row->placement.present || row->placement.mode < row->task->first_mode ||
      row->placement.mode - row->task->first_mode >= row->task->mode_count)
    return "";
  const pv_mode *mode = &row->task->modes[row->placement.mode - row->task->first_mode];
  pv_text *uses = &writer->uses;
  uses->length = 0;
  for (int32_t u = 0; u < mode->use_count; u++) {
    if (!mode->uses[u].amount)
      continue;
    pv_text_add(uses, uses->length ? ", " : "");
    pv_text_add(uses, writer->model->resources.at[mode->uses[u].resource].id);
    if (mode->uses[u].amount != 1)
      pv_text_format(uses, ":%lld", (long long)mode->uses[u].amount);
  }
  return uses->length ? uses->at : "";
}

static bool has_clock(const sheet_writer *writer) {
  return writer->model && writer->model->clock.unit;
}

static void add_row(sheet_writer *writer, const sheet_row *row) {
  pv_placement placed = row->placement;
  bool has_due = row->task && row->task->has_due;
  int64_t due = has_due ? row->task->due : 0;
  add_text(writer, "", row->id);
  add_text(writer, ",", row->task && row->task->group ? row->task->group : "");
  add_text(writer, ",", uses_of(writer, row));
  add_number(writer, placed.present, placed.mode);
  add_number(writer, placed.present, placed.start);
  add_number(writer, placed.present, placed.end);
  add_number(writer, has_due, due);
  add_number(writer, has_due && placed.present, placed.end > due ? placed.end - due : 0);
  if (has_clock(writer)) {
    add_date(writer, placed.present, placed.start);
    add_date(writer, placed.present, placed.end);
    add_date(writer, has_due, due);
  }
  pv_text_add(&writer->rows, "\r\n");
}

static bool is_ascii(const char *text) {
  while (*text && (unsigned char)*text < 0x80)
    text++;
  return !*text;
}

/* Without a byte-order mark Excel misreads UTF-8, and with one many scripts misread the header. */
static void write_sheet(void *context) {
  sheet_writer *writer = context;
  json_t *tasks = json_object_get(writer->solution, "tasks");
  const sheet_row *rows = sorted_rows(writer, tasks);
  pv_text_add(&writer->rows, "task,group,resources,mode,start,end,due,lateness");
  pv_text_add(&writer->rows, has_clock(writer) ? ",start_at,end_at,due_at\r\n" : "\r\n");
  for (size_t i = 0; i < json_object_size(tasks); i++)
    add_row(writer, &rows[i]);
  pv_text_add(writer->out, is_ascii(writer->rows.at) ? "" : "\xef\xbb\xbf");
  pv_text_append(writer->out, writer->rows.at, writer->rows.length);
}

static bool try_writing(pv_text *out, const pv_model *model, json_t *solution) {
  sheet_writer writer = {.out = out, .model = model, .solution = solution, .scratch = {.budget = out->memory->budget}};
  writer.rows = writer.cell = writer.uses = (pv_text){.memory = &writer.scratch};
  bool written = pv_memory_try(write_sheet, &writer);
  pv_memory_clear(&writer.scratch);
  return written;
}

void pv_write_sheet(pv_text *out, const pv_model *model, json_t *solution) {
  if (!try_writing(out, model, solution))
    pv_memory_exhausted();
}

typedef struct excerpt {
  json_t *problem;
  pv_text text;
} excerpt;

static void write_excerpt(void *context) {
  static const char *const sections[] = {"clock", "resources", "tasks"};
  excerpt *job = context;
  for (size_t i = 0; i < sizeof sections / sizeof *sections; i++) {
    json_t *section = json_object_get(job->problem, sections[i]);
    pv_text_format(&job->text, "%s\"%s\":", i ? "," : "{", sections[i]);
    pv_write_json(&job->text, section ? section : json_null());
  }
  pv_text_add(&job->text, "}");
}

bool pv_export_sheet(pv_text *out, json_t *problem, json_t *solution, pv_error *error) {
  pv_memory scratch = {.budget = out->memory->budget};
  excerpt job = {problem, {.memory = &scratch}};
  pv_refuse(error, 413, "the schedule is too large to write within the memory limit");
  pv_model *model = NULL;
  if (pv_memory_try(write_excerpt, &job))
    model = pv_read_problem(
        &(pv_problem_source){.bytes = job.text.at, .length = job.text.length, .budget = scratch.budget}, NULL, error);
  pv_memory_clear(&scratch);
  bool written = model && try_writing(out, model, solution);
  pv_model_free(model);
  return written;
}
