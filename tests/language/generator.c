#include "tests/language/generator.h"

#include "engine/support/integers.h"
#include "tests/language/enumeration.h"

#include <criterion/criterion.h>
#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { INDEXES = -99, LONGEST = 8 };

/* clang-format off */
static const recipe recipes[] = {
  {"add", "iii", false, -3, 3, 0},        {"sub", "ii", false, -4, 4, 0},      {"mul", "ii", false, -4, 4, 0},
  {"neg", "i", false, -4, 4, 0},          {"div", "ii", false, -6, 6, 0},      {"mod", "ii", false, -6, 6, 0},
  {"pow", "ii", false, -3, 4, 0},         {"abs", "i", false, -4, 4, 0},       {"min", "a", false, -3, 3, 4},
  {"max", "aA", false, -3, 3, 2},         {"sum", "ap", false, -3, 3, 3},      {"dot", "fa", false, -4, 4, 4},
  {"eq", "ii", true, -3, 3, 0},           {"ne", "ii", true, -3, 3, 0},        {"lt", "ii", true, -3, 3, 0},
  {"le", "ii", true, -3, 3, 0},           {"gt", "ii", true, -3, 3, 0},        {"ge", "ii", true, -3, 3, 0},
  {"in", "if", true, -3, 3, 4},           {"not", "b", true, -2, 2, 0},        {"and", "pP", true, -2, 2, 2},
  {"or", "p", true, -2, 2, 4},            {"xor", "bb", true, -2, 2, 0},       {"implies", "bb", true, -2, 2, 0},
  {"iff", "bb", true, -2, 2, 0},          {"if", "bii", false, -3, 3, 0},      {"element", "ai", false, -1, 3, 4},
  {"count", "ai", false, -1, 2, 4},       {"nvalue", "a", false, -1, 2, 5},
  {"all_different", "a", true, -2, 3, 5}, {"all_different_except_0", "a", true, -1, 2, 5},
  {"all_equal", "a", true, -1, 1, 4},     {"increasing", "a", true, -2, 2, 4},
  {"lex_le", "aA", true, -1, 1, 3},       {"lex_lt", "aA", true, -1, 1, 3},
  {"global_cardinality", "aFA", true, 0, 2, 4},
  {"table", "ar", true, -1, 2, 4},        {"regular", "aqsF", true, 0, 2, 4},
  {"circuit", "a", true, 0, INDEXES, 5},  {"subcircuit", "a", true, 0, INDEXES, 5},
  {"inverse", "aa", true, 0, INDEXES, 3}, {"bin_packing", "aAZ", true, 0, 2, 3},
  {"no_overlap", "az", true, -1, 4, 4},   {"cumulative", "azzc", true, -1, 3, 4},
  {"no_overlap_2d", "aazz", true, -1, 1, 3},
  {"start", "t", false, 0, 6, 0},         {"end", "t", false, 0, 6, 0},        {"duration", "t", false, 0, 3, 0},
  {"present", "t", true, 0, 1, 0},        {"mode", "t", false, 0, 1, 0},       {"makespan", "", false, 0, 8, 0},
  {"total_tardiness", "", false, 0, 8, 0}, {"max_tardiness", "", false, 0, 8, 0}, {"tardy_tasks", "", false, 0, 2, 0},
  {"total_earliness", "", false, 0, 8, 0}, {"total_completion", "", false, 0, 8, 0}, {"total_setup", "", false, 0, 2, 0},
  {"moved_tasks", "", false, 0, 2, 0},     {"total_shift", "", false, 0, 8, 0},
  /* Other kinds of argument, for nested problems. */
  {"dot", "aa", false, -2, 2, 2},         {"in", "ia", true, -2, 2, 3},        {"element", "fi", false, -1, 3, 4},
  {"element", "pi", false, -1, 3, 3},     {"if", "bbb", true, -2, 2, 0},       {"mul", "si", false, -4, 4, 0},
};
/* clang-format on */

enum { RECIPES = sizeof recipes / sizeof *recipes };

const recipe *recipe_for(const char *name) {
  for (int32_t i = 0; i < RECIPES; i++)
    if (strcmp(recipes[i].name, name) == 0)
      return &recipes[i];
  return NULL;
}

bool one_in(generator *make, int32_t count) {
  return pv_random_below(&make->random, count) == 0;
}

static int64_t between(generator *make, int64_t low, int64_t high) {
  return pv_random_between(&make->random, low, high);
}

generator new_generator(uint64_t seed, int64_t assignments) {
  generator make = {pv_model_new(NULL), {pv_mix(seed)}, assignments, .stretch = 1, .low = -3, .high = 3};
  make.model->options.seed = (int64_t)(seed % PV_JSON_MAX);
  make.tidy = one_in(&make, 2);
  return make;
}

const pv_expression *call(pv_model *model, const char *name, const pv_expression *first, const pv_expression *second) {
  pv_fault fault;
  const pv_expression *arguments[] = {first, second};
  const pv_expression *made =
      pv_make_call(model, pv_find_operator(NULL, name, strlen(name)), arguments, !!first + !!second, &fault);
  if (!made)
    cr_assert_fail("%s", fault.detail);
  return made;
}

void require(pv_model *model, const pv_expression *boolean, pv_consistency consistency) {
  PV_PUSH(&model->memory, model->constraints, (pv_constraint){boolean, NULL, consistency});
}

static const char *numbered(pv_model *model, char letter, int32_t number) {
  char name[16];
  return pv_keep_text(&model->memory, name, (size_t)snprintf(name, sizeof name, "%c%d", letter, number));
}

static const pv_expression *declare(generator *make, pv_declaration declared, int64_t values) {
  declared.name = numbered(make->model, declared.is_bool ? 'p' : 'x', make->model->declarations.count);
  declared.reported = true;
  declared.size = -1;
  make->room /= pv_most(1, values);
  return pv_declare(make->model, declared)->expression;
}

const pv_expression *new_boolean(generator *make) {
  return declare(make, (pv_declaration){.is_bool = true, .max = 1}, 2);
}

/* Odd values stay near 0, so that large and small ones meet. Order is not kept. */
static int64_t stretched(const generator *make, int64_t value) {
  return value % 2 ? value : value * make->stretch;
}

static int compare_values(const void *left, const void *right) {
  return (*(const int64_t *)left > *(const int64_t *)right) - (*(const int64_t *)left < *(const int64_t *)right);
}

static const pv_expression *new_integer(generator *make, int64_t low, int64_t high) {
  low += one_in(make, 4) ? between(make, -1, 1) : 0;
  high = pv_most(low, high + (one_in(make, 4) ? between(make, -1, 1) : 0));
  int64_t most = pv_least(make->room, make->tidy ? high - low + 1 : between(make, 2, high - low + 2));
  if (high - low >= most) {
    low = between(make, low, high - most + 1);
    high = low + most - 1;
  }
  int64_t *values = pv_keep(&make->model->memory, (size_t)(high - low + 1), sizeof *values);
  int32_t count = 0;
  bool holes = one_in(make, 3);
  for (int64_t value = low; value <= high; value++)
    if (value == low || value == high || !holes || one_in(make, 2))
      values[count++] = stretched(make, value);
  qsort(values, (size_t)count, sizeof *values, compare_values);
  pv_declaration declared = {.min = values[0], .max = values[count - 1]};
  if (declared.max - declared.min >= count) {
    declared.values = values;
    declared.value_count = count;
  }
  return declare(make, declared, count);
}

static const pv_expression *constant(generator *make, int64_t low, int64_t high) {
  return pv_make_integer(make->model, stretched(make, between(make, low, high)));
}

/* NULL if it finds none. */
static const pv_expression *old_variable(generator *make, bool boolean) {
  const pv_model *model = make->model;
  for (int tries = 0; tries < 4 && model->declarations.count; tries++) {
    const pv_declaration *declared = &model->declarations.at[between(make, 0, model->declarations.count - 1)];
    if (declared->is_bool || !boolean)
      return declared->expression;
  }
  return NULL;
}

static const pv_expression *integer_leaf(generator *make, int64_t low, int64_t high) {
  if (make->tidy && make->room > 1)
    return new_integer(make, low, high);
  const pv_expression *x =
      make->room > 1 && !one_in(make, 4) ? new_integer(make, low, high) : old_variable(make, false);
  if (!x || one_in(make, make->room > 1 ? 8 : 3))
    return constant(make, low, high);
  if (one_in(make, 5))
    return call(make->model, "add", call(make->model, "neg", x, NULL), pv_make_integer(make->model, low + high));
  return one_in(make, 5) ? call(make->model, "add", x, pv_make_integer(make->model, between(make, -2, 2))) : x;
}

static const pv_expression *boolean_leaf(generator *make) {
  const pv_expression *p =
      make->room > 1 && (make->tidy || !one_in(make, 4)) ? new_boolean(make) : old_variable(make, true);
  if (!p || (!make->tidy && one_in(make, 10)))
    return pv_make_boolean(make->model, one_in(make, 2));
  return one_in(make, 4) ? call(make->model, "not", p, NULL) : p;
}

static const pv_expression *task_term(generator *make) {
  return random_call(make, recipe_for(one_in(make, 6) ? "makespan" : one_in(make, 2) ? "start" : "end"), 0);
}

/* Half of them come from the operators before the global ones. */
static const pv_expression *nested_call(generator *make, bool boolean, int32_t depth) {
  for (;;) {
    const recipe *how = &recipes[between(make, 0, one_in(make, 2) ? RECIPES - 1 : recipe_for("nvalue") - recipes)];
    bool timed = how->arguments[0] == 't' || !how->arguments[0];
    if ((how->boolean == boolean || (!boolean && one_in(make, 8))) && (!timed || make->model->tasks.count))
      return random_call(make, how, depth - 1);
  }
}

const pv_expression *random_integer(generator *make, int32_t depth) {
  const pv_expression *made = depth > 0 ? nested_call(make, false, depth) : NULL;
  if (!made && make->model->tasks.count && one_in(make, 2))
    made = task_term(make);
  return made ? made : integer_leaf(make, make->low, make->high);
}

const pv_expression *random_boolean(generator *make, int32_t depth) {
  const pv_expression *made = depth > 0 ? nested_call(make, true, depth) : NULL;
  return made ? made : boolean_leaf(make);
}

static const pv_expression *random_item(generator *make, char kind, int32_t depth) {
  depth = one_in(make, 2) ? depth : 0;
  if (kind == 'b' || kind == 'p')
    return random_boolean(make, depth);
  if (kind == 'z' || kind == 'c') {
    int64_t most = kind == 'c' ? 4 : 2;
    if (!one_in(make, make->tidy ? 6 : 3))
      return constant(make, !one_in(make, 4), most);
    return depth ? random_integer(make, depth) : integer_leaf(make, 0, most);
  }
  if ((kind == 'f' || kind == 's') && (make->tidy || !one_in(make, 6)))
    return constant(make, make->low, make->high);
  return random_integer(make, depth);
}

static const pv_expression *random_array(generator *make, char kind, int32_t length, int32_t depth) {
  const pv_expression *items[LONGEST];
  for (int32_t i = 0; i < length; i++)
    items[i] = random_item(make, kind, depth);
  pv_fault fault;
  return pv_make_array(make->model, items, length, &fault);
}

static const pv_expression *random_matrix(generator *make, int32_t rows, int32_t columns) {
  const pv_expression *items[2 * LONGEST];
  bool tidy = make->tidy;
  for (int32_t i = 0; i < rows; i++) {
    make->tidy = tidy || !one_in(make, 4);
    items[i] = random_array(make, 'f', columns, 0);
  }
  make->tidy = tidy;
  pv_fault fault;
  return pv_make_array(make->model, items, rows, &fault);
}

static const pv_expression *random_argument(generator *make, char letter, const int32_t *lengths, int32_t depth) {
  if (letter == 't')
    return pv_make_task(make->model, (int32_t)between(make, 0, make->model->tasks.count - 1));
  if (letter == 'r' || letter == 'q')
    return random_matrix(make, (int32_t)between(make, 0, 2 * LONGEST - 4), letter == 'q' ? 3 : lengths[0]);
  if (strchr("ibsc", letter))
    return random_item(make, letter, depth);
  return random_array(make, (char)tolower(letter), lengths[isupper(letter) != 0], depth);
}

static int32_t random_length(generator *make, int32_t longest) {
  return (int32_t)between(make, one_in(make, 4) ? 0 : pv_least(2, longest), longest);
}

const pv_expression *random_call(generator *make, const recipe *how, int32_t depth) {
  int32_t lengths[2] = {random_length(make, how->longest)};
  lengths[1] = one_in(make, 3) ? lengths[0] : random_length(make, how->longest);
  int64_t outer[] = {make->low, make->high};
  make->low = how->low;
  make->high = how->high == INDEXES ? pv_most(0, lengths[0] - 1) : how->high;
  const pv_expression *arguments[PV_MOST_PARAMETERS];
  int32_t count = 0;
  for (; how->arguments[count]; count++)
    arguments[count] = random_argument(make, how->arguments[count], lengths, depth);
  make->low = outer[0];
  make->high = outer[1];
  pv_fault fault;
  const pv_expression *made =
      pv_make_call(make->model, pv_find_operator(NULL, how->name, strlen(how->name)), arguments, count, &fault);
  if (!made && !strstr(fault.detail, "overflow"))
    cr_assert_fail("%s", fault.detail);
  return made;
}

/* Due times, weights, a setup in one direction, and a hint of the first task's start. */
static void give_measures_meaning(generator *make) {
  static const pv_setup setup = {1, 2, 1};
  pv_model *model = make->model;
  model->resources.at->setups = &setup;
  model->resources.at->setup_count = 1;
  model->hint.tasks = pv_keep(&model->memory, (size_t)model->tasks.count, sizeof(pv_placement));
  for (int32_t t = 0; t < model->tasks.count; t++) {
    pv_task *task = &model->tasks.at[t];
    task->has_due = !one_in(make, 4);
    task->due = pv_random_between(&make->random, 1, 4);
    task->weight = pv_random_between(&make->random, 1, 2);
    task->family = 1 + t % 2;
    model->hint.tasks[t] = (pv_placement){t ? PV_NOT_GIVEN : task->due - 1, PV_NOT_GIVEN, -1, true};
  }
  PV_PUSH(&model->memory, model->families, "f");
  PV_PUSH(&model->memory, model->families, "g");
}

void add_tasks(generator *make, int32_t count) {
  pv_model *model = make->model;
  PV_PUSH(&model->memory, model->resources, (pv_resource){.id = "m", .capacity = 1});
  for (int32_t t = 0; t < count; t++) {
    static pv_use machine = {0, 1};
    pv_mode *mode = pv_keep(&model->memory, 1, sizeof *mode);
    *mode = (pv_mode){between(make, !one_in(make, 4), 2), &machine, !one_in(make, 4)};
    pv_task task = {.id = numbered(model, 't', t),
                    .modes = mode,
                    .mode_count = 1,
                    .release = one_in(make, 4),
                    .deadline = PV_UNLIMITED};
    if (one_in(make, 4))
      task.deadline = between(make, 2, LAST_END);
    PV_PUSH(&model->memory, model->tasks, task);
    if (t > 0 && one_in(make, 4))
      PV_PUSH(&model->memory, model->precedences, (pv_precedence){.before = t - 1, .after = t});
    make->room = pv_most(1, make->room / LAST_END);
  }
  give_measures_meaning(make);
  require(model, call(model, "le", call(model, "makespan", NULL, NULL), pv_make_integer(model, LAST_END)),
          PV_CONSISTENCY_DEFAULT);
}
