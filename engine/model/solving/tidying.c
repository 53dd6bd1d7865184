#include "engine/model/solving/tidying.h"

#include "engine/model/lists/shifting.h"
#include "engine/model/solving/thorough.h"

typedef struct errand {
  pv_tidier *tidier;
  pv_board *board;
  pv_solution *solution;
  const pv_score *objective;
  pv_memory scratch;
  bool improved;
} errand;

/* Where the problem or its client says how to branch, the times are theirs. */
static bool is_wanted(const pv_model *model) {
  return model->tasks.count > 0 && model->objectives.count > 0 && model->phases.count == 0 && !model->is_open &&
         model->strategy != PV_STRATEGY_GUIDED;
}

/* One that it misses, in a definition say, only makes the checker refuse the result. */
static void find_named_tasks(pv_tidier *tidier, const pv_model *model, pv_memory *scratch) {
  PV_VECTOR(const pv_expression *) stack = {0};
  for (int32_t c = 0; c < model->constraints.count; c++)
    PV_PUSH(scratch, stack, model->constraints.at[c].require);
  for (int32_t i = 0; i < model->objectives.count; i++)
    PV_PUSH(scratch, stack, model->objectives.at[i].expression);
  pv_table seen = {0};
  while (stack.count > 0) {
    const pv_expression *node = stack.at[--stack.count];
    pv_tuple key = {.third = (intptr_t)node};
    if (node->trend == PV_TIMELESS || pv_table_get(&seen, key))
      continue;
    pv_table_put(&seen, scratch, key, 1);
    for (int32_t i = 0; i < node->count; i++)
      PV_PUSH(scratch, stack, node->items[i]);
    if (node->op != PV_OP_START && node->op != PV_OP_END)
      continue;
    if (!tidier->named)
      tidier->named = pv_keep(&tidier->memory, (size_t)model->tasks.count, sizeof *tidier->named);
    tidier->named[node->items[0]->value] = true;
  }
}

/* Negative if the score is better than the solution's. */
static int compare(const errand *job, const pv_score *score) {
  for (int32_t i = 0; i < score->count; i++)
    if (score->at[i] != job->objective->at[i])
      return (score->at[i] > job->objective->at[i]) == job->board->model->objectives.at[i].maximize ? -1 : 1;
  return 0;
}

/* Returns false if moving those that are not pinned does harm. */
static bool try_shifting(errand *job, const bool *pinned) {
  const pv_model *model = job->board->model;
  pv_solution shifted = pv_new_solution(model, &job->scratch);
  pv_copy_solution(model, &shifted, job->solution);
  if (!pv_shift_left(&job->tidier->load, pinned, &shifted, &job->scratch))
    return true;
  pv_verdict verdict;
  if (!pv_check_thoroughly(model, &shifted, NULL, &job->scratch, &verdict))
    return false;
  int order = compare(job, &verdict.objective);
  if (order == 0)
    pv_copy_solution(model, job->solution, &shifted);
  if (order < 0)
    job->improved = pv_submit(job->board, &shifted, PV_SUBMIT_MAY_BE_WRONG, &job->scratch);
  return order <= 0;
}

static void tidy(void *context) {
  errand *job = context;
  pv_tidier *tidier = job->tidier;
  if (!tidier->is_open) {
    find_named_tasks(tidier, job->board->model, &job->scratch);
    tidier->is_open = pv_open_workload(&tidier->load, job->board->model, &tidier->memory);
  }
  if (tidier->is_open && !try_shifting(job, NULL) && tidier->named)
    try_shifting(job, tidier->named);
}

bool pv_tidy(pv_tidier *tidier, pv_board *board, pv_solution *solution, const pv_score *objective) {
  if (tidier->has_given_up || !is_wanted(board->model))
    return false;
  errand job = {tidier, board, solution, objective, {.budget = tidier->memory.budget}, false};
  tidier->has_given_up = !pv_memory_try(tidy, &job);
  pv_memory_clear(&job.scratch);
  if (tidier->has_given_up)
    pv_memory_clear(&tidier->memory);
  return job.improved;
}
