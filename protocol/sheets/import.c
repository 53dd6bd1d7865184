#include "protocol/sheets/import.h"

#include "engine/model/language/build.h"
#include "engine/model/language/limits.h"
#include "protocol/sheets/sheet.h"

#include <string.h>

/* .xlsx and .ods are zip archives, and .xls is a compound file. */
static bool is_workbook(pv_slice text) {
  return text.length >= 4 && (memcmp(text.at, "PK\3\4", 4) == 0 || memcmp(text.at, "\xd0\xcf\x11\xe0", 4) == 0);
}

bool pv_is_surely_sheet(pv_tokens tokens) {
  pv_cursor header;
  return is_workbook(tokens.text) || pv_find_header(tokens.text, true, &header) == PV_WHOLE_HEADER;
}

bool pv_may_be_sheet(pv_tokens tokens) {
  pv_cursor header;
  return pv_find_header(tokens.text, true, &header) != PV_NO_HEADER;
}

/* A spreadsheet saves TRUE and FALSE in its own language. */
static bool read_boolean(pv_sheet *sheet, const pv_cell *cell, bool *value) {
  static const char *const yes[] = {"yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "verdadero", NULL};
  static const char *const no[] = {"no", "n", "false", "0", "nein", "falsch", "non", "faux", "falso", NULL};
  *value = cell->text && pv_is_among(cell->text, yes);
  return !cell->text || *value || pv_is_among(cell->text, no) ||
         pv_refuse_value(sheet, cell, cell->text, "is neither yes nor no");
}

static bool read_time(pv_sheet *sheet, const pv_cell *cell, pv_time_role role, int64_t *target) {
  pv_sheet_time time;
  if (!cell->text)
    return true;
  if (!pv_parse_sheet_time(sheet, cell, cell->text, role, &time))
    return false;
  pv_defer_time(sheet, time, target);
  return true;
}

static const char *kept_text(pv_sheet *sheet, const pv_cell *cell) {
  return cell->text ? pv_keep_text(&sheet->model->memory, cell->text, strlen(cell->text)) : NULL;
}

static int32_t family_of(pv_sheet *sheet, const pv_cell *cell) {
  if (!cell->text)
    return 0;
  int32_t known = pv_names_add(&sheet->families, &sheet->scratch, cell->text);
  if (known >= 0)
    return known + 1;
  const char *name = kept_text(sheet, cell);
  PV_PUSH(&sheet->model->memory, sheet->model->families, name);
  return sheet->model->families.count;
}

static bool declare_task(pv_sheet *sheet, const pv_sheet_row *row) {
  static const char *const sums[] = {"total", "totals", "total:", "sum", "subtotal", "grand total", NULL};
  const pv_cell *id = &row->cells[sheet->ids];
  if (pv_is_among(id->text, sums) && !row->uses.count && !row->cells[PV_COLUMN_AFTER].text)
    return pv_refuse_value(sheet, id, id->text, "looks like a row of sums: remove the row, or rename the task");
  pv_fault fault;
  if (!pv_check_room(sheet->model, sheet->tasks.count + 1, &fault))
    return pv_refuse_cell(sheet, id, 422, "%s", fault.detail);
  int32_t earlier = pv_names_add(&sheet->task_ids, &sheet->scratch, id->text);
  return earlier < 0 || pv_refuse_cell(sheet, id, 422, "the task \"%.80s\" is in cell %s too; each needs its own name",
                                       id->text, pv_name_cell(&sheet->tasks.at[earlier]->id).text);
}

static bool read_task(pv_sheet *sheet, const pv_sheet_row *row) {
  if (!declare_task(sheet, row))
    return false;
  const pv_cell *cells = row->cells, *weight = &cells[PV_COLUMN_WEIGHT];
  pv_sheet_task *entry = pv_keep(&sheet->scratch, 1, sizeof *entry);
  PV_PUSH(&sheet->scratch, sheet->tasks, entry);
  *entry = (pv_sheet_task){.id = cells[sheet->ids], .after = cells[PV_COLUMN_AFTER]};
  pv_task *task = &entry->task;
  *task = (pv_task){.id = kept_text(sheet, &entry->id),
                    .group = sheet->ids == PV_COLUMN_GROUP ? NULL : kept_text(sheet, &cells[PV_COLUMN_GROUP]),
                    .family = family_of(sheet, &cells[PV_COLUMN_FAMILY]),
                    .has_due = cells[PV_COLUMN_DUE].text != NULL,
                    .deadline = PV_UNLIMITED,
                    .weight = 1};
  const char *fault = weight->text ? pv_parse_count(weight->text, &task->weight) : NULL;
  if (fault)
    return pv_refuse_value(sheet, weight, weight->text, fault);
  return pv_read_sheet_modes(sheet, row, task) &&
         read_time(sheet, &cells[PV_COLUMN_RELEASE], PV_TIME_RELEASE, &task->release) &&
         read_time(sheet, &cells[PV_COLUMN_DEADLINE], PV_TIME_LIMIT, &task->deadline) &&
         read_time(sheet, &cells[PV_COLUMN_DUE], PV_TIME_LIMIT, &task->due) &&
         read_boolean(sheet, &cells[PV_COLUMN_OPTIONAL], &task->optional) &&
         read_boolean(sheet, &cells[PV_COLUMN_PAUSABLE], &task->pausable);
}

/* A row with no id may describe a resource, and no more. */
static bool read_row(pv_sheet *sheet, const pv_sheet_row *row) {
  bool describes = row->cells[PV_COLUMN_CAPACITY].text || row->cells[PV_COLUMN_BREAKS].text;
  if (row->cells[sheet->ids].text)
    return read_task(sheet, row) && (!describes || pv_describe_resource(sheet, row));
  for (pv_column_kind kind = 0; kind < PV_COLUMN_CAPACITY; kind++) {
    if (!row->cells[kind].text || (describes && kind == PV_COLUMN_USES))
      continue;
    pv_cell place = row->first;
    place.column = sheet->columns[sheet->ids].column;
    return pv_refuse_cell(sheet, &place, 422, "the row's task has no name");
  }
  return !describes || pv_describe_resource(sheet, row);
}

static bool link_task(pv_sheet *sheet, int32_t after, const char *id) {
  const pv_cell *cell = &sheet->tasks.at[after]->after;
  int32_t before = pv_names_find(&sheet->task_ids, id);
  if (before == after)
    return pv_refuse_value(sheet, cell, id, "cannot come after itself");
  if (before >= 0) {
    PV_PUSH(&sheet->model->memory, sheet->model->precedences, (pv_precedence){.before = before, .after = after});
    return true;
  }
  pv_spelling spelling = {.word = id};
  pv_spelling_offer_all(&spelling, &sheet->task_ids);
  return pv_refuse_cell(sheet, cell, 422, "unknown task \"%.80s\"%s", id, pv_spelling_advice(&spelling));
}

static bool link_tasks(pv_sheet *sheet) {
  static const char *const marks[] = {",", ";", "\n", " + ", NULL};
  for (int32_t t = 0; t < sheet->tasks.count; t++) {
    const char *text = sheet->tasks.at[t]->after.text;
    if (text && pv_names_find(&sheet->task_ids, text) >= 0) {
      if (!link_task(sheet, t, text))
        return false;
      continue;
    }
    for (char *rest = text ? pv_copy_of(sheet, text) : NULL; rest;) {
      const char *id = pv_take_piece(&rest, marks);
      if (*id && !link_task(sheet, t, id))
        return false;
    }
  }
  return true;
}

static const pv_expression *call(pv_sheet *sheet, const char *name, const pv_expression *const *arguments,
                                 int32_t count) {
  pv_fault fault;
  const pv_expression *made =
      pv_make_call(sheet->model, pv_find_operator(NULL, name, strlen(name)), arguments, count, &fault);
  if (!made)
    pv_refuse_cell(sheet, &sheet->columns[sheet->ids], 422, "the objective cannot be made: %s", fault.detail);
  return made;
}

static bool aim_at(pv_sheet *sheet, const pv_expression *expression, bool maximize) {
  PV_PUSH(&sheet->model->memory, sheet->model->objectives, (pv_objective){expression, maximize});
  sheet->model->objective_is_list = sheet->model->objectives.count > 1;
  return expression != NULL;
}

/* First to be on time, then to do as much of the optional work as fits, and then to finish early. */
static bool choose_objective(pv_sheet *sheet) {
  pv_model *model = sheet->model;
  PV_VECTOR(const pv_expression *) present = {0};
  bool has_due = false;
  for (int32_t t = 0; t < model->tasks.count; t++)
    has_due |= model->tasks.at[t].has_due;
  if (has_due && !aim_at(sheet, call(sheet, "total_tardiness", NULL, 0), false))
    return false;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    if (!model->tasks.at[t].optional)
      continue;
    const pv_expression *task = pv_make_task(model, t), *is_done = call(sheet, "present", &task, 1);
    if (!is_done)
      return false;
    PV_PUSH(&sheet->scratch, present, is_done);
  }
  if (present.count && !aim_at(sheet, call(sheet, "sum", present.at, present.count), true))
    return false;
  return aim_at(sheet, call(sheet, "makespan", NULL, 0), false);
}

static bool decode(pv_sheet *sheet) {
  if (is_workbook(sheet->text)) {
    pv_refuse(sheet->error, 400,
              "this is a workbook (.xlsx, .xls or .ods) or an archive; save the sheet as CSV, with File > Save As");
    return pv_place_error(sheet->error, sheet->text, 0);
  }
  return pv_decode_legacy(&sheet->text, &sheet->scratch, sheet->error);
}

static bool read_sheet(pv_sheet *sheet) {
  if (!decode(sheet) || !pv_open_sheet(sheet))
    return false;
  for (pv_sheet_row row = {0}; pv_has_rows(&sheet->cursor);)
    if (!pv_take_row(sheet, &row) || !read_row(sheet, &row))
      return false;
  const pv_cell *heading = &sheet->columns[sheet->ids];
  if (!sheet->tasks.count)
    return pv_refuse_cell(sheet, heading, 422, "there is no task below the header");
  if (!link_tasks(sheet) || !pv_settle_times(sheet) || !pv_settle_resources(sheet))
    return false;
  for (int32_t t = 0; t < sheet->tasks.count; t++)
    PV_PUSH(&sheet->model->memory, sheet->model->tasks, sheet->tasks.at[t]->task);
  if (pv_model_horizon(sheet->model) > PV_JSON_MAX)
    return pv_refuse_cell(sheet, heading, 422, "the horizon is too large: the times add up to more than 2^53 - 1");
  return choose_objective(sheet);
}

typedef struct attempt {
  pv_sheet sheet;
  bool accepted;
} attempt;

static void try_sheet(void *context) {
  attempt *job = context;
  job->accepted = read_sheet(&job->sheet);
}

bool pv_read_sheet(pv_tokens *tokens, pv_model *model) {
  attempt job = {
      .sheet = {
          .text = tokens->text, .error = tokens->error, .model = model, .scratch = {.budget = model->memory.budget}}};
  bool finished = pv_memory_try(try_sheet, &job);
  pv_memory_clear(&job.sheet.scratch);
  if (!finished)
    pv_memory_exhausted();
  return job.accepted;
}
