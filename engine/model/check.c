#include "engine/model/check.h"

#include "engine/model/checking/schedule.h"
#include "engine/model/language/evaluate.h"
#include "engine/model/language/open_evaluation.h"
#include "engine/support/text.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct checker {
  const pv_model *model;
  pv_memory *memory;
  pv_text pointer, detail;
  pv_evaluator evaluator;
  pv_doubt doubt;  /* the first */
  int32_t doubted; /* the constraint that gave it, or -1 for the objective */
  bool is_stuck;   /* some doubt was not PV_TOO_WIDE */
} checker;

static int compare_values(const void *left, const void *right) {
  int64_t a = *(const int64_t *)left;
  int64_t b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

static bool allows(const pv_solution *solution, const pv_declaration *declared, int32_t item) {
  int64_t value = solution->values[declared->first + item];
  if (declared->system)
    return value != PV_NOT_GIVEN &&
           declared->system->allows(declared->attribute, pv_open_value(solution, declared->first + item)) != PV_NO;
  return value >= declared->min && value <= declared->max &&
         (!declared->values ||
          bsearch(&value, declared->values, (size_t)declared->value_count, sizeof value, compare_values));
}

static void blame_variable(checker *check, const pv_declaration *declared, int32_t item, int64_t value) {
  pv_text_add(&check->pointer, "/variables/");
  for (const char *c = declared->name; *c; c++) {
    if (*c == '~' || *c == '/')
      pv_text_add(&check->pointer, *c == '~' ? "~0" : "~1");
    else
      pv_text_append(&check->pointer, c, 1);
  }
  if (declared->size >= 0)
    pv_text_format(&check->detail, "item %d of ", item);
  pv_text_add(&check->detail, "variable ");
  pv_text_quoted(&check->detail, declared->name);
  if (value == PV_NOT_GIVEN)
    pv_text_add(&check->detail, " has no value");
  else if (declared->system)
    pv_text_add(&check->detail, " has a value that its declaration does not allow");
  else if (declared->values)
    pv_text_format(&check->detail, " is %" PRId64 ", which is not one of its values", value);
  else
    pv_text_format(&check->detail, " is %" PRId64 ", outside its range from %" PRId64 " to %" PRId64, value,
                   declared->min, declared->max);
}

static bool check_declaration(checker *check, const pv_declaration *declared) {
  for (int32_t i = 0; i < pv_values_in(declared); i++) {
    int64_t value = check->evaluator.solution->values[declared->first + i];
    if (!allows(check->evaluator.solution, declared, i)) {
      blame_variable(check, declared, i, value);
      return false;
    }
  }
  return true;
}

static void describe_sides(checker *check, const pv_expression *comparison) {
  for (int side = 0; side < 2; side++) {
    int64_t value = 0;
    pv_text_add(&check->detail, side ? ", and its right side " : ": its left side is ");
    if (pv_evaluate(&check->evaluator, comparison->items[side], &value))
      pv_text_integer(&check->detail, value);
    else
      pv_text_add(&check->detail, "undefined");
  }
}

/* Whether the last evaluation was in doubt. The check goes on, since another rule may be broken for sure. */
static bool note_doubt(checker *check, int32_t constraint) {
  pv_doubt doubt = check->evaluator.doubt;
  if (doubt && !check->doubt) {
    check->doubt = doubt;
    check->doubted = constraint;
  }
  check->is_stuck |= doubt != PV_SURE && doubt != PV_TOO_WIDE;
  check->evaluator.doubt = PV_SURE;
  return doubt != PV_SURE;
}

static void blame_doubt(checker *check) {
  static const char *const causes[] = {[PV_TOO_HARD] = "its guards take too long a search",
                                       [PV_TOO_DEEP] = "its definitions call each other too deeply",
                                       [PV_TOO_LARGE] = "a value in a recursive definition passes 2^60",
                                       [PV_TOO_WIDE] =
                                           "its values stand for many, and not all of those are sure to satisfy it"};
  if (check->doubted < 0)
    pv_text_add(&check->pointer, "/objective");
  else
    pv_text_format(&check->pointer, "/constraints/%d", check->doubted);
  pv_text_format(&check->detail, "the %s could not be checked: %s", check->doubted < 0 ? "objective" : "constraint",
                 causes[check->doubt]);
}

static bool check_improvement(checker *check) {
  if (!check->model->improve || !check->evaluator.previous)
    return true;
  bool holds = pv_is_satisfied(&check->evaluator, check->model->improve);
  if (note_doubt(check, -1) || holds)
    return true;
  pv_text_add(&check->pointer, "/objective/improve");
  pv_text_add(&check->detail, "the solution does not improve on the one before");
  return false;
}

static bool check_constraint(checker *check, int32_t c) {
  const pv_constraint *constraint = &check->model->constraints.at[c];
  bool holds = pv_is_satisfied(&check->evaluator, constraint->require);
  if (note_doubt(check, c) || holds)
    return true;
  pv_text_format(&check->pointer, "/constraints/%d", c);
  pv_text_add(&check->detail, "constraint ");
  if (constraint->name)
    pv_text_quoted(&check->detail, constraint->name);
  else
    pv_text_integer(&check->detail, c);
  pv_text_add(&check->detail, " does not hold");
  if (constraint->require->op >= PV_OP_EQ && constraint->require->op <= PV_OP_GE)
    describe_sides(check, constraint->require);
  return false;
}

/* An open objective has a range of values, whose best counts, unless the space knew better. */
static bool evaluate_objective(checker *check, int32_t i, int64_t *score) {
  const pv_objective *objective = &check->model->objectives.at[i];
  const pv_system *system = pv_system_of_value(objective->expression);
  const pv_open_values *open = check->evaluator.solution->open;
  bool is_claimed = open && open->claimed.count > i;
  bool defined = pv_evaluate(&check->evaluator, objective->expression, score);
  if (check->evaluator.doubt == PV_TOO_WIDE && is_claimed) {
    check->evaluator.doubt = PV_SURE;
    *score = open->claimed.at[i];
    return true;
  }
  if (!system || !defined || check->evaluator.doubt)
    return defined;
  int64_t worst = system->rank(pv_attribute_at(*score), !objective->maximize);
  int64_t best = system->rank(pv_attribute_at(*score), objective->maximize);
  *score = is_claimed ? open->claimed.at[i] : open && open->is_hint ? worst : best;
  return objective->maximize ? *score >= worst : *score <= worst;
}

static bool check_objectives(checker *check, pv_score *score) {
  score->count = check->model->objectives.count;
  for (int32_t i = 0; i < score->count; i++) {
    bool defined = evaluate_objective(check, i, &score->at[i]);
    if (note_doubt(check, -1)) {
      score->count = 0;
      return true;
    }
    if (defined)
      continue;
    pv_text_add(&check->pointer, "/objective");
    if (score->count > 1)
      pv_text_format(&check->pointer, "/%d", i);
    pv_text_add(&check->detail, "the objective is undefined");
    return false;
  }
  return true;
}

/* Tasks and variables come first: only within their ranges is evaluation exact. */
static bool check_rules(checker *check) {
  const pv_model *model = check->model;
  pv_inspection schedule = {model, check->evaluator.solution->tasks, check->memory, &check->pointer, &check->detail};
  if (!pv_inspect_tasks(&schedule))
    return false;
  for (int32_t d = 0; d < model->declarations.count; d++)
    if (!check_declaration(check, &model->declarations.at[d]))
      return false;
  if (!pv_inspect_precedences(&schedule) || !pv_inspect_resources(&schedule))
    return false;
  for (int32_t c = 0; c < model->constraints.count; c++)
    if (!check_constraint(check, c))
      return false;
  return true;
}

bool pv_check_solution_with(const pv_model *model, const pv_solution *solution, pv_check_aids aids, pv_memory *memory,
                            pv_verdict *verdict) {
  checker check = {.model = model,
                   .memory = memory,
                   .pointer = {.memory = memory},
                   .detail = {.memory = memory},
                   .evaluator = pv_evaluator_for(model, solution, memory)};
  check.evaluator.previous = aids.previous;
  check.evaluator.oracle = aids.oracle;
  *verdict = (pv_verdict){0};
  bool unbroken = check_rules(&check) && check_improvement(&check) && check_objectives(&check, &verdict->objective);
  verdict->undecided = unbroken && check.doubt;
  verdict->is_only_wide = verdict->undecided && !check.is_stuck;
  if (verdict->undecided)
    blame_doubt(&check);
  if (!unbroken)
    verdict->objective = (pv_score){0};
  verdict->pointer = check.pointer.at;
  verdict->detail = check.detail.at;
  pv_release(memory, check.evaluator.stack.at);
  return unbroken && !check.doubt;
}

bool pv_check_solution(const pv_model *model, const pv_solution *solution, pv_memory *memory, pv_verdict *verdict) {
  return pv_check_solution_with(model, solution, (pv_check_aids){0}, memory, verdict);
}
