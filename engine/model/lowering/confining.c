#include "engine/model/lowering/confining.h"

#include "engine/model/lowering/lowering.h"
#include "engine/support/integers.h"

/* Of a failure's bump, for each mention in a lemma: search begins where its teacher was busy. */
static const double lemma_weight = 0.05;

typedef struct confiner {
  pv_lowering lower;
  pv_table orders; /* from the users of an exact order to 1 + its place */
} confiner;

/* Two tasks that take no time could each end before the other starts. */
static bool takes_time(const pv_model *model, pv_user user) {
  const pv_task *task = &model->tasks.at[user.task];
  bool does = true;
  for (int32_t m = 0; m < task->mode_count; m++)
    does &= task->modes[m].duration > 0 || (user.mode >= 0 && m != user.mode);
  return does;
}

bool pv_is_exact_order(const pv_model *model, const pv_order *order) {
  return takes_time(model, order->first) && takes_time(model, order->second);
}

static int32_t task_of(const pv_expression *term) {
  return (int32_t)term->items[0]->value;
}

static bool compares(const pv_expression *test, pv_op op, pv_op left, pv_op right) {
  return test->op == op && test->items[0]->op == left && test->items[1]->op == right;
}

/* Whether it is `end(a) <= start(b)`, perhaps after `mode(a) == m and` and `mode(b) == n and`. Gives a, b, m and n. */
static bool states_order(const pv_expression *test, pv_tuple *users) {
  int32_t modes = test->op == PV_OP_AND && test->count > 1 ? test->count - 1 : 0;
  const pv_expression *last = modes > 0 ? test->items[modes] : test;
  if (!compares(last, PV_OP_LE, PV_OP_END, PV_OP_START))
    return false;
  *users = (pv_tuple){task_of(last->items[0]), task_of(last->items[1]), -1, -1};
  for (int32_t i = 0; i < modes; i++) {
    const pv_expression *item = test->items[i];
    if (!compares(item, PV_OP_EQ, PV_OP_MODE, PV_OP_CONSTANT) || item->items[1]->value < 0)
      return false;
    int32_t task = task_of(item->items[0]);
    int64_t *mode = task == users->first ? &users->third : task == users->second ? &users->fourth : NULL;
    if (!mode || *mode >= 0)
      return false;
    *mode = item->items[1]->value;
  }
  return true;
}

/* An order has its Boolean already, and a second one would not tell the machine. */
static pv_literal literal_for(confiner *job, const pv_expression *test) {
  bool holds = test->op != PV_OP_NOT;
  pv_tuple users;
  int32_t known = states_order(holds ? test : test->items[0], &users) ? pv_table_get(&job->orders, users) : 0;
  if (!known)
    return pv_lower_boolean(&job->lower, test);
  pv_literal order = job->lower.schedule->orders.at[known - 1].literal;
  return holds ? order : pv_not(order);
}

static void impose(confiner *job, const pv_expression *constraint) {
  pv_tuple users;
  if (states_order(constraint->op == PV_OP_NOT ? constraint->items[0] : constraint, &users) &&
      pv_table_get(&job->orders, users))
    pv_tell(job->lower.space, literal_for(job, constraint), PV_UNEXPLAINED);
  else
    pv_impose_expression(&job->lower, constraint, true, PV_TRUE);
}

static void learn(confiner *job, const pv_expression *lemma, pv_memory *memory) {
  pv_space *space = job->lower.space;
  int32_t count = lemma->op == PV_OP_OR ? lemma->count : 1;
  pv_literal *literals = pv_keep(memory, (size_t)count, sizeof *literals);
  for (int32_t i = 0; i < count; i++) {
    literals[i] = literal_for(job, lemma->op == PV_OP_OR ? lemma->items[i] : lemma);
    double weight = pv_traits(space, literals[i].index) & PV_TRAIT_BOOLEAN ? 1 : 0.3;
    if (count > 1)
      pv_raise_score(&space->activity, literals[i].index >> 1, lemma_weight * weight * space->activity.bump);
  }
  pv_adopt_clause(space, literals, count, (int32_t)pv_least(count, 2 * PV_KEPT_GLUE));
}

bool pv_confine(const pv_problem *problem, pv_space *space, const pv_confinement *part, pv_memory *memory) {
  if (part->constraints.count + part->lemmas.count == 0)
    return true;
  const pv_schedule *schedule = &problem->schedule;
  confiner job = {
      .lower = {.space = space, .model = problem->model, .schedule = schedule, .variables = problem->variables}};
  for (int32_t i = 0; i < schedule->orders.count; i++) {
    const pv_order *order = &schedule->orders.at[i];
    if (pv_is_exact_order(problem->model, order))
      pv_table_put(&job.orders, memory,
                   (pv_tuple){order->first.task, order->second.task, order->first.mode, order->second.mode}, i + 1);
  }
  for (int32_t i = 0; i < part->constraints.count && !space->failed; i++)
    impose(&job, part->constraints.at[i]);
  for (int32_t i = 0; i < part->lemmas.count && space->learning && !space->failed; i++)
    learn(&job, part->lemmas.at[i], memory);
  pv_end_lowering(&job.lower);
  return !job.lower.overflowed;
}
