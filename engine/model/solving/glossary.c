#include "engine/model/solving/glossary.h"

#include "engine/model/lowering/confining.h"
#include "engine/model/solving/advice.h"

#include <inttypes.h>

/* The first three are integers, and the others Booleans. */
typedef enum { UNNAMED, VALUE, START, END, USER, ORDER, EQUALITY, DIFFERENCE } gloss_kind;

typedef struct pv_gloss {
  gloss_kind kind;
  int32_t which; /* declaration, task or order; or the entry among the Booleans that were made on request */
  int32_t item;  /* of the declaration, or the task's mode */
  pv_var view;   /* that equals the integer, or that is the Boolean's witness */
} gloss;

static gloss entry_for(const pv_glossary *glossary, int32_t side) {
  return side >> 1 < glossary->count ? glossary->entries[side >> 1] : (gloss){UNNAMED};
}

static bool is_integer(gloss entry) {
  return entry.kind >= VALUE && entry.kind <= END;
}

static void enter(pv_glossary *glossary, gloss entry) {
  if (entry.view.index >= 2 && glossary->entries[entry.view.index >> 1].kind == UNNAMED)
    glossary->entries[entry.view.index >> 1] = entry;
}

static void enter_boolean(pv_glossary *glossary, gloss_kind kind, int32_t which, int32_t item, pv_literal literal) {
  if (pv_traits(glossary->space, literal.index) & PV_TRAIT_BOOLEAN &&
      literal.bound == pv_side_literal(literal.index).bound)
    enter(glossary, (gloss){kind, which, item, pv_witness(literal)});
}

/* The times of a task that may be absent have no words: a comparison of them would also say that it is present. */
static void enter_task(pv_glossary *glossary, int32_t t) {
  const pv_task *task = &glossary->problem->model->tasks.at[t];
  const pv_task_variables *variables = &glossary->problem->schedule.tasks[t];
  if (!task->optional) {
    enter(glossary, (gloss){START, t, 0, variables->start});
    enter(glossary, (gloss){END, t, 0, variables->end});
  }
  enter_boolean(glossary, USER, t, -1, variables->present);
  for (int32_t m = 0; m < task->mode_count; m++)
    enter_boolean(glossary, USER, t, m, variables->modes[m]);
}

/* The Booleans for a value of an integer that has words, and those by which search orders two such. */
static void enter_tests(pv_glossary *glossary) {
  const pv_store *store = &glossary->space->store;
  for (int32_t variable = 1; variable < glossary->count; variable++)
    if (pv_traits(glossary->space, 2 * variable) & PV_TRAIT_VALUE_LITERAL &&
        is_integer(entry_for(glossary, 2 * store->variables.at[variable].stands_for.variable)))
      enter(glossary, (gloss){EQUALITY, 0, 0, pv_variable_view(variable)});
  for (int32_t i = 0; i < store->made.entries.count; i++) {
    pv_entry made = store->made.entries.at[i];
    if (made.value && made.key.second >= 0 && is_integer(entry_for(glossary, made.key.first)) &&
        is_integer(entry_for(glossary, made.key.second)))
      enter_boolean(glossary, DIFFERENCE, i, 0, pv_side_literal(made.value));
  }
}

pv_glossary pv_make_glossary(const pv_problem *problem, const pv_space *space, pv_memory *memory) {
  const pv_model *model = problem->model;
  int32_t count = pv_variable_count(space);
  pv_glossary glossary = {problem, space, pv_allocate(memory, (size_t)count, sizeof(gloss)), count};
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declaration = &model->declarations.at[d];
    for (int32_t i = 0; !declaration->system && i < pv_values_in(declaration); i++)
      enter(&glossary, (gloss){VALUE, d, i, problem->variables[declaration->first + i]});
  }
  for (int32_t t = 0; t < model->tasks.count; t++)
    enter_task(&glossary, t);
  for (int32_t i = 0; i < problem->schedule.orders.count; i++)
    if (pv_is_exact_order(model, &problem->schedule.orders.at[i]))
      enter_boolean(&glossary, ORDER, i, 0, problem->schedule.orders.at[i].literal);
  enter_tests(&glossary);
  return glossary;
}

bool pv_has_words(const pv_glossary *glossary, pv_branch branch) {
  gloss entry = entry_for(glossary, branch.literal.index);
  return is_integer(entry) || (entry.kind != UNNAMED && !branch.exact &&
                               branch.literal.bound == pv_side_literal(branch.literal.index).bound);
}

static void write_task_term(pv_text *text, const char *term, const pv_glossary *glossary, int32_t task) {
  pv_text_format(text, "%s(", term);
  pv_text_quoted(text, glossary->problem->model->tasks.at[task].id);
  pv_text_add(text, ")");
}

/* Writes a term, and returns by how much the side exceeds that. */
static int64_t write_side(pv_text *text, const pv_glossary *glossary, int32_t side) {
  gloss entry = entry_for(glossary, side);
  bool is_negated = side != entry.view.index;
  pv_text_add(text, is_negated ? "-" : "");
  if (entry.kind == VALUE)
    pv_write_variable_name(text, &glossary->problem->model->declarations.at[entry.which], entry.item);
  else
    write_task_term(text, entry.kind == START ? "start" : "end", glossary, entry.which);
  return is_negated ? entry.view.offset : -entry.view.offset;
}

static void write_comparison(pv_text *text, const pv_glossary *glossary, pv_literal literal, bool exact) {
  bool is_mirrored = literal.index != entry_for(glossary, literal.index).view.index;
  int64_t excess = write_side(text, glossary, literal.index ^ is_mirrored);
  const char *sign = is_mirrored ? ">=" : "<=";
  pv_text_format(text, " %s %" PRId64, exact ? "==" : sign, (is_mirrored ? -literal.bound : literal.bound) - excess);
}

static void write_user(pv_text *text, const pv_glossary *glossary, pv_user user) {
  write_task_term(text, user.mode < 0 ? "present" : "mode", glossary, user.task);
  if (user.mode >= 0)
    pv_text_format(text, " == %d", user.mode);
}

static void write_order(pv_text *text, const pv_glossary *glossary, const pv_order *order) {
  for (int i = 0; i < 2; i++)
    if ((i ? order->second : order->first).mode >= 0) {
      write_user(text, glossary, i ? order->second : order->first);
      pv_text_add(text, " and ");
    }
  write_task_term(text, "end", glossary, order->first.task);
  pv_text_add(text, " <= ");
  write_task_term(text, "start", glossary, order->second.task);
}

static void write_difference(pv_text *text, const pv_glossary *glossary, pv_tuple key) {
  int64_t excess = write_side(text, glossary, key.first);
  pv_text_add(text, " <= ");
  int64_t offset = write_side(text, glossary, key.second) + key.third - excess;
  pv_text_format(text, " %c %" PRId64, offset < 0 ? '-' : '+', offset < 0 ? -offset : offset);
}

static void write_boolean(pv_text *text, const pv_glossary *glossary, gloss entry) {
  const pv_store *store = &glossary->space->store;
  const pv_variable *variable = &store->variables.at[entry.view.index >> 1];
  if (entry.kind == USER)
    write_user(text, glossary, (pv_user){entry.which, entry.item});
  else if (entry.kind == ORDER)
    write_order(text, glossary, &glossary->problem->schedule.orders.at[entry.which]);
  else if (entry.kind == EQUALITY)
    write_comparison(text, glossary, (pv_literal){2 * variable->stands_for.variable, variable->stands_for.value}, true);
  else
    write_difference(text, glossary, store->made.entries.at[entry.which].key);
}

void pv_write_words(pv_text *text, const pv_glossary *glossary, pv_half alternative) {
  pv_branch branch = alternative.branch;
  if (!branch.exact && !alternative.is_first)
    branch.literal = pv_not(branch.literal);
  gloss entry = entry_for(glossary, branch.literal.index);
  bool is_denied = is_integer(entry) ? branch.exact && !alternative.is_first : branch.literal.index == entry.view.index;
  pv_text_add(text, is_denied ? "not (" : "");
  if (is_integer(entry))
    write_comparison(text, glossary, branch.literal, branch.exact);
  else
    write_boolean(text, glossary, entry);
  pv_text_add(text, is_denied ? ")" : "");
}
