#include "engine/model/solving/board.h"

#include "engine/model/open_values.h"
#include "engine/model/solving/thorough.h"
#include "engine/support/clock.h"
#include "engine/support/integers.h"
#include "engine/support/random.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* How far several threads may enumerate ahead of the reports. */
enum { MOST_WAITING = 1024, MOST_WAITING_VALUES = 1 << 18 };

pv_solution pv_new_solution(const pv_model *model, pv_memory *memory) {
  return (pv_solution){pv_keep(memory, (size_t)model->tasks.count, sizeof(pv_placement)),
                       pv_keep(memory, (size_t)model->value_count, sizeof(int64_t)), pv_new_open_values(model, memory)};
}

typedef struct copying {
  pv_open_values *to;
  const pv_open_values *from;
} copying;

static void reserve_words(void *context) {
  const copying *pair = context;
  PV_RESERVE(pair->to->memory, pair->to->words, (int64_t)pair->from->words.count + 1);
}

/* Makes room, so that copying cannot unwind while the lock is held. Without memory, it lets go of that and unwinds. */
static void reserve_under_lock(pv_board *board, const pv_solution *to, const pv_solution *from) {
  if (!from->open || pv_memory_try(reserve_words, &(copying){to->open, from->open}))
    return;
  pthread_mutex_unlock(&board->lock);
  pv_memory_exhausted();
}

void pv_copy_solution(const pv_model *model, pv_solution *to, const pv_solution *from) {
  if (from->open) {
    reserve_words(&(copying){to->open, from->open});
    for (int32_t i = 0; i < from->open->words.count; i++)
      to->open->words.at[i] = from->open->words.at[i];
    to->open->words.count = from->open->words.count;
    to->open->claimed = from->open->claimed;
  }
  if (model->tasks.count > 0)
    memcpy(to->tasks, from->tasks, (size_t)model->tasks.count * sizeof *to->tasks);
  if (model->value_count > 0)
    memcpy(to->values, from->values, (size_t)model->value_count * sizeof *to->values);
}

static bool optimises(const pv_board *board) {
  return board->model->objectives.count > 0;
}

void pv_board_open(pv_board *board, const pv_model *model, pv_budget *budget, int32_t threads) {
  board->model = model;
  board->memory.budget = budget;
  board->improved_at = pv_now();
  pthread_mutex_init(&board->lock, NULL);
  board->wanted = model->improve ? 1 : model->options.solutions;
  if (model->improve)
    board->previous = pv_new_solution(model, &board->memory);
  board->room = threads == 1 || model->options.on_demand || board->wanted == 1
                    ? 1
                    : (int32_t)pv_least(MOST_WAITING, MOST_WAITING_VALUES / (model->value_count + 1) + 1);
  board->capacity = optimises(board) ? 1 : board->room + threads;
  board->queue = pv_keep(&board->memory, (size_t)board->capacity, sizeof *board->queue);
  for (int32_t i = 0; i < board->capacity; i++)
    board->queue[i] = pv_new_solution(model, &board->memory);
}

void pv_board_close(pv_board *board) {
  if (board->model)
    pthread_mutex_destroy(&board->lock);
  pv_memory_clear(&board->memory);
}

/* To or from the form in which less is better. */
static int64_t as_goal(const pv_board *board, int32_t objective, int64_t value) {
  return board->model->objectives.at[objective].maximize ? -value : value;
}

static bool is_better(const pv_board *board, const pv_score *score) {
  for (int32_t i = 0; i < board->objective.count; i++)
    if (score->at[i] != board->objective.at[i])
      return as_goal(board, i, score->at[i]) < as_goal(board, i, board->objective.at[i]);
  return board->objective.count == 0;
}

typedef struct sighting {
  pv_board *board;
  const pv_solution *solution;
  bool is_new;
} sighting;

static void look_up(void *context) {
  sighting *sight = context;
  pv_board *board = sight->board;
  int32_t first = board->seen_values.count;
  uint64_t hash = 0;
  for (int32_t d = 0; d < board->model->declarations.count; d++) {
    const pv_declaration *declaration = &board->model->declarations.at[d];
    for (int32_t i = 0; declaration->reported && i < pv_values_in(declaration); i++) {
      pv_attribute value = pv_identity_of(sight->solution, declaration, i);
      for (int32_t w = 0; w < value.count; w++) {
        PV_PUSH(&board->memory, board->seen_values, value.words[w]);
        hash = pv_mix(hash + (uint64_t)value.words[w] + 1);
      }
    }
  }
  size_t bytes = (size_t)(board->seen_values.count - first) * sizeof(int64_t);
  pv_tuple key = {.third = (int64_t)hash};
  for (int32_t known = 0; (known = pv_table_get(&board->seen, key)); key.first++)
    if (bytes == 0 || memcmp(board->seen_values.at + known - 1, board->seen_values.at + first, bytes) == 0) {
      board->seen_values.count = first;
      return;
    }
  pv_table_put(&board->seen, &board->memory, key, first + 1);
  sight->is_new = true;
}

static void queue(pv_board *board, const pv_solution *solution, const pv_score *score) {
  board->waiting = optimises(board) ? 1 : board->waiting + 1;
  pv_copy_solution(board->model, &board->queue[(board->first + board->waiting - 1) % board->capacity], solution);
  board->objective = *score;
  board->improved_at = pv_now();
  board->found++;
}

void pv_board_restore(pv_board *board, const pv_result *result, double stalled) {
  board->bound = result->bound;
  if (!optimises(board) && !board->model->improve) {
    board->wanted -= result->solution_count;
  } else if (result->solution) {
    queue(board, result->solution, &result->objective);
    board->first = 1 % board->capacity;
    board->waiting = 0;
  }
  board->improved_at = pv_now() - stalled;
}

pv_fingerprint pv_output_fingerprint(const pv_model *model, const pv_solution *solution) {
  pv_fingerprint print = {0};
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declaration = &model->declarations.at[d];
    for (int32_t i = 0; declaration->reported && i < pv_values_in(declaration); i++) {
      pv_attribute value = pv_identity_of(solution, declaration, i);
      for (int32_t w = 0; w < value.count; w++)
        pv_extend_fingerprint(&print, value.words[w]);
    }
  }
  return print;
}

static bool came_earlier(pv_board *board, const pv_solution *solution) {
  pv_fingerprint print = pv_output_fingerprint(board->model, solution);
  pthread_mutex_lock(&board->lock);
  bool came = pv_meet_fingerprint(&board->earlier, print);
  pthread_mutex_unlock(&board->lock);
  return came;
}

bool pv_board_has_caught_up(pv_board *board) {
  pthread_mutex_lock(&board->lock);
  bool has = board->earlier.unmet == 0;
  pthread_mutex_unlock(&board->lock);
  return has;
}

bool pv_submit(pv_board *board, const pv_solution *solution, pv_submission how, pv_memory *memory) {
  if (board->earlier.count > 0 && came_earlier(board, solution))
    return false;
  pv_verdict verdict = {0};
  bool is_trusted = board->is_checked_later && !optimises(board) && how != PV_SUBMIT_MAY_BE_WRONG;
  const pv_solution *previous = board->model->improve && board->wanted > 1 ? &board->previous : NULL;
  if (!is_trusted && !pv_check_thoroughly(board->model, solution, previous, memory, &verdict) &&
      (how == PV_SUBMIT_MAY_BE_WRONG || !pv_is_unrefuted(board->model, &verdict))) {
    if (how != PV_SUBMIT_MAY_BE_WRONG)
      pv_board_fail(board, "the solver's own solution failed its check at %.100s: %.300s", verdict.pointer,
                    verdict.detail);
    return false;
  }
  pthread_mutex_lock(&board->lock);
  reserve_under_lock(board, &board->queue[(board->first + board->waiting) % board->capacity], solution);
  sighting sight = {board, solution, false};
  bool has_memory = true;
  if (optimises(board))
    sight.is_new = is_better(board, &verdict.objective);
  else if (board->found >= board->wanted)
    board->left_out = true;
  else if (how == PV_SUBMIT_PLAIN || board->model->improve)
    sight.is_new = true;
  else
    has_memory = pv_memory_try(look_up, &sight);
  if (sight.is_new)
    queue(board, solution, &verdict.objective);
  pthread_mutex_unlock(&board->lock);
  if (!has_memory)
    pv_memory_exhausted();
  return sight.is_new;
}

bool pv_board_has_room(pv_board *board) {
  pthread_mutex_lock(&board->lock);
  bool has_room = optimises(board) ? !board->model->options.on_demand || board->waiting == 0
                                   : board->waiting < board->room && board->found < board->wanted;
  pthread_mutex_unlock(&board->lock);
  return has_room;
}

bool pv_board_take(pv_board *board, pv_solution *solution, pv_score *objective, int64_t *taken) {
  pthread_mutex_lock(&board->lock);
  bool has_one = board->waiting > 0;
  if (has_one) {
    reserve_under_lock(board, solution, &board->queue[board->first]);
    pv_copy_solution(board->model, solution, &board->queue[board->first]);
    *objective = board->objective;
    board->first = (board->first + 1) % board->capacity;
    *taken = board->found - --board->waiting;
  }
  pthread_mutex_unlock(&board->lock);
  return has_one;
}

int64_t pv_board_best(pv_board *board, pv_solution *solution, int64_t *goals) {
  pthread_mutex_lock(&board->lock);
  int64_t found = board->found;
  if (solution && found > 0) {
    const pv_solution *best = &board->queue[(board->first + board->waiting + board->capacity - 1) % board->capacity];
    reserve_under_lock(board, solution, best);
    pv_copy_solution(board->model, solution, best);
  }
  for (int32_t i = 0; goals && i < board->objective.count; i++)
    goals[i] = as_goal(board, i, board->objective.at[i]);
  pthread_mutex_unlock(&board->lock);
  return found;
}

/* Two solutions with one hash would only end the solve early, without a proof. */
int64_t pv_board_next_round(pv_board *board) {
  const pv_model *model = board->model;
  const pv_solution *latest = &board->previous;
  pv_board_best(board, &board->previous, NULL);
  board->wanted++;
  board->left_out = false;
  uint64_t hash = 0;
  for (int32_t i = 0; i < model->value_count; i++)
    hash = pv_mix(hash + (uint64_t)latest->values[i] + 1);
  for (int32_t w = 0; latest->open && w < latest->open->words.count; w++)
    hash = pv_mix(hash + (uint64_t)latest->open->words.at[w] + 1);
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_placement *placed = &latest->tasks[t];
    hash = pv_mix(placed->present ? pv_mix(hash + (uint64_t)placed->start + 1) + (uint64_t)placed->mode : hash + 1);
  }
  return (int64_t)(hash >> 1);
}

bool pv_board_visit(pv_board *board, int64_t hash) {
  pv_tuple key = {.third = hash};
  if (pv_table_get(&board->seen, key))
    return false;
  pv_table_put(&board->seen, &board->memory, key, 1);
  return true;
}

void pv_board_prove(pv_board *board, const int64_t *goals) {
  pthread_mutex_lock(&board->lock);
  for (int32_t i = 0; i < board->model->objectives.count; i++)
    if (i >= board->bound.count || goals[i] > as_goal(board, i, board->bound.at[i]))
      board->bound.at[i] = as_goal(board, i, goals[i]);
  board->bound.count = board->model->objectives.count;
  pthread_mutex_unlock(&board->lock);
}

pv_score pv_board_bound(pv_board *board, const pv_score *objective) {
  pthread_mutex_lock(&board->lock);
  pv_score bound = board->bound;
  /* The optimum is the best solution, or among those that the bound speaks of. */
  for (int32_t i = 0; i < bound.count; i++) {
    int64_t goal = as_goal(board, i, bound.at[i]);
    if (objective->count > 0)
      goal = pv_least(goal, as_goal(board, i, objective->at[i]));
    if (board->objective.count > 0)
      goal = pv_least(goal, as_goal(board, i, board->objective.at[i]));
    bound.at[i] = as_goal(board, i, goal);
  }
  pthread_mutex_unlock(&board->lock);
  return bound;
}

double pv_board_improved_at(pv_board *board) {
  pthread_mutex_lock(&board->lock);
  double when = board->improved_at;
  pthread_mutex_unlock(&board->lock);
  return when;
}

void pv_board_excuse(pv_board *board, double seconds) {
  pthread_mutex_lock(&board->lock);
  board->improved_at = fmin(board->improved_at + seconds, pv_now());
  pthread_mutex_unlock(&board->lock);
}

void pv_board_fail(pv_board *board, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  pthread_mutex_lock(&board->lock);
  if (!board->fault[0])
    (void)vsnprintf(board->fault, sizeof board->fault, format, arguments);
  pthread_mutex_unlock(&board->lock);
  va_end(arguments);
}

const char *pv_board_fault(pv_board *board) {
  pthread_mutex_lock(&board->lock);
  bool failed = board->fault[0];
  pthread_mutex_unlock(&board->lock);
  return failed ? board->fault : NULL;
}
