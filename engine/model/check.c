#include "engine/model/check.h"

#include "engine/model/language/evaluate.h"
#include "engine/support/text.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct checker {
  const pv_model *model;
  const pv_placement *placements;
  pv_memory *memory;
  pv_text pointer, detail;
  pv_evaluator evaluator;
  pv_doubt doubt;  /* the first */
  int32_t doubted; /* the constraint that gave it, or -1 for the objective */
} checker;

/* Points at a task, or at one of its keys, and starts the sentence with its name. */
static pv_text *blame_task(checker *check, int32_t task, const char *key) {
  pv_text_format(&check->pointer, "/tasks/%d%s", task, key);
  pv_text_add(&check->detail, "task ");
  pv_text_quoted(&check->detail, check->model->tasks.at[task].id);
  return &check->detail;
}

static bool lasts(const pv_placement *placement, int64_t duration) {
  int64_t length = 0;
  return !__builtin_sub_overflow(placement->end, placement->start, &length) && length == duration;
}

static bool check_task(checker *check, int32_t t) {
  const pv_task *task = &check->model->tasks.at[t];
  const pv_placement *placed = &check->placements[t];
  if (!placed->present)
    pv_text_add(blame_task(check, t, ""), " is absent, but is not optional");
  else if (placed->mode < 0 || placed->mode >= task->mode_count)
    pv_text_format(blame_task(check, t, ""), " has no mode %d", placed->mode);
  else if (!lasts(placed, task->modes[placed->mode].duration))
    pv_text_format(blame_task(check, t, "/duration"),
                   " runs from %" PRId64 " to %" PRId64 ", but its duration is %" PRId64, placed->start, placed->end,
                   task->modes[placed->mode].duration);
  else if (placed->start < 0)
    pv_text_format(blame_task(check, t, ""), " starts at %" PRId64 ", before time 0", placed->start);
  else if (placed->start < task->release)
    pv_text_format(blame_task(check, t, "/release"), " starts at %" PRId64 ", before its release at %" PRId64,
                   placed->start, task->release);
  else if (placed->end > task->deadline)
    pv_text_format(blame_task(check, t, "/deadline"), " ends at %" PRId64 ", after its deadline at %" PRId64,
                   placed->end, task->deadline);
  else if (placed->end > check->model->latest)
    pv_text_format(blame_task(check, t, ""),
                   " ends at %" PRId64 ", after %" PRId64 ", the latest time that this problem can hold", placed->end,
                   check->model->latest);
  else
    return true;
  return false;
}

static bool check_precedence(checker *check, int32_t p) {
  const pv_precedence *all = check->model->precedences.at;
  int64_t end = check->placements[all[p].before].end;
  int64_t start = check->placements[all[p].after].start;
  if (end <= start)
    return true;
  int32_t position = 0;
  for (int32_t earlier = 0; earlier < p; earlier++)
    position += all[earlier].after == all[p].after;
  pv_text_format(blame_task(check, all[p].after, "/after"), " starts at %" PRId64 ", before ", start);
  pv_text_format(&check->pointer, "/%d", position);
  pv_text_quoted(&check->detail, check->model->tasks.at[all[p].before].id);
  pv_text_format(&check->detail, " ends at %" PRId64, end);
  return false;
}

/* A task takes some of a resource, or gives it back. */
typedef struct change {
  int32_t resource, task;
  int64_t time, amount;
} change;

static int compare(int64_t a, int64_t b) {
  return (a > b) - (a < b);
}

/* At one time, what is given back comes first: spans are open at their end. */
static int compare_changes(const void *left, const void *right) {
  const change *a = left;
  const change *b = right;
  if (a->resource != b->resource)
    return compare(a->resource, b->resource);
  if (a->time != b->time)
    return compare(a->time, b->time);
  return a->amount != b->amount ? compare(a->amount, b->amount) : compare(a->task, b->task);
}

static void blame_resource(checker *check, const change *first, const change *culprit, int64_t load) {
  const pv_model *model = check->model;
  const pv_resource *resource = &model->resources.at[culprit->resource];
  pv_text_format(&check->pointer, "/resources/%d", culprit->resource);
  pv_text_add(&check->detail, "task ");
  pv_text_quoted(&check->detail, model->tasks.at[culprit->task].id);
  for (const change *other = first; other < culprit; other++) {
    if (other->resource == culprit->resource && check->placements[other->task].end > culprit->time) {
      pv_text_add(&check->detail, " overlaps ");
      pv_text_quoted(&check->detail, model->tasks.at[other->task].id);
      pv_text_add(&check->detail, " and");
      break;
    }
  }
  pv_text_add(&check->detail, " overloads ");
  pv_text_quoted(&check->detail, resource->id);
  pv_text_format(&check->detail, " at time %" PRId64 ": the load is %" PRId64 ", and the capacity %" PRId64,
                 culprit->time, load, resource->capacity);
}

static bool check_resources(checker *check) {
  const pv_model *model = check->model;
  PV_VECTOR(change) changes = {0};
  PV_RESERVE(check->memory, changes, 2 * (int64_t)model->tasks.count + 1);
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_placement *placed = &check->placements[t];
    const pv_mode *mode = &model->tasks.at[t].modes[placed->mode];
    for (int32_t u = 0; u < mode->use_count && mode->duration > 0; u++) {
      pv_use use = mode->uses[u];
      if (use.amount == 0)
        continue;
      PV_PUSH(check->memory, changes, (change){use.resource, t, placed->start, use.amount});
      PV_PUSH(check->memory, changes, (change){use.resource, t, placed->end, -use.amount});
    }
  }
  if (changes.count)
    qsort(changes.at, (size_t)changes.count, sizeof(change), compare_changes);
  int64_t load = 0; /* it returns to 0 after each resource's changes */
  for (int32_t c = 0; c < changes.count; c++) {
    load += changes.at[c].amount;
    if (load > model->resources.at[changes.at[c].resource].capacity) {
      blame_resource(check, changes.at, &changes.at[c], load);
      return false;
    }
  }
  pv_release(check->memory, changes.at);
  return true;
}

static int compare_values(const void *left, const void *right) {
  return compare(*(const int64_t *)left, *(const int64_t *)right);
}

static bool allows(const pv_declaration *declared, int64_t value) {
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
  else if (declared->values)
    pv_text_format(&check->detail, " is %" PRId64 ", which is not one of its values", value);
  else
    pv_text_format(&check->detail, " is %" PRId64 ", outside its range from %" PRId64 " to %" PRId64, value,
                   declared->min, declared->max);
}

static bool check_declaration(checker *check, const pv_declaration *declared) {
  for (int32_t i = 0; i < (declared->size < 0 ? 1 : declared->size); i++) {
    int64_t value = check->evaluator.solution->values[declared->first + i];
    if (!allows(declared, value)) {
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
  check->evaluator.doubt = PV_SURE;
  return doubt != PV_SURE;
}

static void blame_doubt(checker *check) {
  static const char *const causes[] = {[PV_TOO_HARD] = "its guards take too long a search",
                                       [PV_TOO_DEEP] = "its definitions call each other too deeply",
                                       [PV_TOO_LARGE] = "a value in a recursive definition passes 2^60"};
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

static bool check_objectives(checker *check, pv_score *score) {
  score->count = check->model->objectives.count;
  for (int32_t i = 0; i < score->count; i++) {
    bool defined = pv_evaluate(&check->evaluator, check->model->objectives.at[i].expression, &score->at[i]);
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
  for (int32_t t = 0; t < model->tasks.count; t++)
    if (!check_task(check, t))
      return false;
  for (int32_t d = 0; d < model->declarations.count; d++)
    if (!check_declaration(check, &model->declarations.at[d]))
      return false;
  for (int32_t p = 0; p < model->precedences.count; p++)
    if (!check_precedence(check, p))
      return false;
  if (model->resources.count && !check_resources(check))
    return false;
  for (int32_t c = 0; c < model->constraints.count; c++)
    if (!check_constraint(check, c))
      return false;
  return true;
}

bool pv_check_solution_with(const pv_model *model, const pv_solution *solution, pv_check_aids aids, pv_memory *memory,
                            pv_verdict *verdict) {
  checker check = {.model = model,
                   .placements = solution->tasks,
                   .memory = memory,
                   .pointer = {.memory = memory},
                   .detail = {.memory = memory},
                   .evaluator = pv_evaluator_for(model, solution, memory)};
  check.evaluator.previous = aids.previous;
  check.evaluator.oracle = aids.oracle;
  *verdict = (pv_verdict){0};
  bool unbroken = check_rules(&check) && check_improvement(&check) && check_objectives(&check, &verdict->objective);
  verdict->undecided = unbroken && check.doubt;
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
