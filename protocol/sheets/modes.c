/* The ways to do a row's task: what each uses, and how long it takes. */
#include "protocol/sheets/sheet.h"

#include <string.h>

enum { MOST_ALTERNATIVES = 1000 };

static const char *const or_marks[] = {"|", " or ", NULL};
static const char *const and_marks[] = {",", ";", "\n", " + ", NULL};

static bool read_use(pv_sheet *sheet, const pv_cell *cell, char *text, pv_mode *mode) {
  pv_use use = {.amount = 1};
  char *colon = strrchr(text, ':');
  if (colon) {
    *colon = 0;
    const char *amount = pv_trim(colon + 1), *fault = pv_parse_count(amount, &use.amount);
    if (fault)
      return pv_refuse_cell(sheet, cell, 422, "the amount \"%.80s\" %s", amount, fault);
  }
  if (!*pv_trim(text))
    return pv_refuse_value(sheet, cell, cell->text, "has an amount with no resource before it");
  use.resource = pv_resource_named(sheet, cell, text);
  pv_sheet_resource *resource = &sheet->resources.at[use.resource];
  if (resource->last_mode == mode)
    return pv_refuse_value(sheet, cell, text, "is named twice; give an amount instead, as in crew:2");
  resource->last_mode = mode;
  if (use.amount > resource->largest_amount) {
    resource->largest_amount = use.amount;
    resource->largest_use = *cell;
  }
  mode->uses[mode->use_count++] = use;
  return true;
}

static bool read_uses(pv_sheet *sheet, const pv_cell *cell, char *text, pv_mode *mode) {
  for (char *rest = text; rest;) {
    char *piece = pv_take_piece(&rest, and_marks);
    size_t decimals = rest && strchr(piece, ':') ? strspn(rest, "0123456789") : 0; /* as in crew:1,5 */
    if (decimals && strchr(",; \n", rest[decimals]))
      return pv_refuse_value(sheet, cell, cell->text, "has an amount that is not a whole number");
    if (*piece && !read_use(sheet, cell, piece, mode))
      return false;
  }
  return true;
}

static size_t count_pieces(pv_sheet *sheet, const pv_cell *cell, const char *const *marks) {
  size_t count = 0;
  for (char *rest = cell->text ? pv_copy_of(sheet, cell->text) : NULL; rest; count++)
    pv_take_piece(&rest, marks);
  return count;
}

/* One cell lists the ways to do the task, and any other cells of resources are needed in each of them. */
typedef struct ways {
  const pv_sheet_row *row;
  const pv_cell *listing;
  size_t shared_uses;
  pv_sheet_time duration; /* of the row; it has no cell if the row has none */
  pv_task *task;
} ways;

/* `text` is as in "saw + crew:2 = 30 min". */
static bool read_way(pv_sheet *sheet, ways *all, const pv_cell *cell, char *text) {
  pv_mode *mode = &all->task->modes[all->task->mode_count++];
  pv_sheet_time duration = all->duration;
  char *equals = strchr(text, '=');
  if (equals) {
    *equals = 0;
    if (!pv_parse_sheet_time(sheet, cell, pv_trim(equals + 1), PV_TIME_LENGTH, &duration))
      return false;
  }
  if (!duration.cell) {
    pv_cell place = all->row->first;
    place.column = sheet->columns[PV_COLUMN_DURATION].text ? sheet->columns[PV_COLUMN_DURATION].column : cell->column;
    return pv_refuse_cell(sheet, &place, 422, "the task \"%.80s\" has no duration", all->task->id);
  }
  pv_defer_time(sheet, duration, &mode->duration);
  if (cell == &all->row->cells[PV_COLUMN_MODES] && strpbrk(text, ",;\n"))
    return pv_refuse_value(sheet, cell, cell->text,
                           "could mean either or both: write \"saw | lathe\" for either, and \"saw + lathe\" for both");
  size_t most = count_pieces(sheet, &(pv_cell){.text = text}, and_marks) + all->shared_uses;
  mode->uses = pv_keep(&sheet->model->memory, most, sizeof *mode->uses);
  if (!read_uses(sheet, cell, text, mode))
    return false;
  for (int32_t i = 0; i < all->row->uses.count; i++) {
    const pv_cell *shared = &all->row->uses.at[i];
    if (shared != all->listing && !read_uses(sheet, shared, pv_copy_of(sheet, shared->text), mode))
      return false;
  }
  return true;
}

static bool read_ways(pv_sheet *sheet, ways *all, const pv_cell *cell) {
  for (char *rest = cell->text ? pv_copy_of(sheet, cell->text) : NULL; rest;) {
    char *way = pv_take_piece(&rest, or_marks);
    if (!*way)
      return pv_refuse_value(sheet, cell, cell->text, "has an empty alternative");
    if (!read_way(sheet, all, cell, way))
      return false;
  }
  return true;
}

/* The one cell with alternatives or a duration, or else the first. */
static bool choose_listing(pv_sheet *sheet, ways *all) {
  const pv_cell *further = &all->row->cells[PV_COLUMN_MODES];
  bool is_chosen = false;
  for (int32_t i = 0; i < all->row->uses.count; i++) {
    const pv_cell *cell = &all->row->uses.at[i];
    bool lists = count_pieces(sheet, cell, or_marks) > 1 || strchr(cell->text, '=');
    if (lists && is_chosen)
      return pv_refuse_value(sheet, cell, cell->text, "has alternatives, which only one cell of a row may have");
    if (i > 0 && further->text)
      return pv_refuse_value(
          sheet, further, further->text,
          "could stand in for any of the row's resources: write it beside one, as in \"saw | lathe\"");
    all->listing = lists || i == 0 ? cell : all->listing;
    all->shared_uses += count_pieces(sheet, cell, and_marks);
    is_chosen |= lists;
  }
  if (all->row->uses.count)
    all->shared_uses -= count_pieces(sheet, all->listing, and_marks);
  return true;
}

bool pv_read_sheet_modes(pv_sheet *sheet, const pv_sheet_row *row, pv_task *task) {
  static const pv_cell none = {0};
  const pv_cell *duration = &row->cells[PV_COLUMN_DURATION], *further = &row->cells[PV_COLUMN_MODES];
  ways all = {.row = row, .listing = &none, .task = task};
  if (duration->text && !pv_parse_sheet_time(sheet, duration, duration->text, PV_TIME_LENGTH, &all.duration))
    return false;
  if (!choose_listing(sheet, &all))
    return false;
  size_t count = count_pieces(sheet, all.listing, or_marks) + count_pieces(sheet, further, or_marks);
  if (count > MOST_ALTERNATIVES)
    return pv_refuse_cell(sheet, &row->first, 422, "a row has at most %d alternatives", MOST_ALTERNATIVES);
  task->modes = pv_keep(&sheet->model->memory, count ? count : 1, sizeof *task->modes);
  task->lists_modes = count > 1;
  if (!count)
    return read_way(sheet, &all, &row->first, (char[]){0});
  return read_ways(sheet, &all, all.listing) && read_ways(sheet, &all, further);
}

bool pv_names_one_resource(pv_sheet *sheet, const pv_sheet_row *row) {
  const pv_cell *cell = row->uses.at;
  return row->uses.count == 1 && !strpbrk(cell->text, ":=") && count_pieces(sheet, cell, or_marks) == 1 &&
         count_pieces(sheet, cell, and_marks) == 1;
}
