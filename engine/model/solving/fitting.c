/* Each placed task has two levels of the space: one for its option and one for its times. So the level of a bound tells
 * which task is to blame for it. */
#include "engine/model/solving/fitting.h"

#include "engine/model/lists/placing.h"
#include "engine/support/integers.h"

enum {
  TRIES_A_TASK = 64,
  STARTS_AN_OPTION = 160,
  STARTS_A_DOUBLING = 4, /* of the step to the next start */
  MOST_DELAYS = 3,
  MOST_EVENTS = 1 << 22, /* on the trail */
  MOST_POLLS = 1024,     /* in one propagation */
  LEVELS_A_TASK = 2,
  WORK_A_TRY = 16,
  STEPS_A_UNIT = 4
};

/* Why a task has no slot. */
typedef struct miss {
  int64_t excess; /* how much too late it is; 0 while nothing is known */
  int32_t place;  /* of the task to blame, or -1 if it would be late anyway */
} miss;

void pv_open_fitting(pv_fitting *fitting, const pv_workload *load, const pv_schedule *schedule, pv_space *space,
                     pv_memory *memory) {
  static const pv_linear_goals no_goals;
  *fitting = (pv_fitting){.load = load,
                          .schedule = schedule,
                          .space = space,
                          .memory = memory,
                          .tasks = pv_keep(memory, (size_t)load->count, sizeof(pv_candidate)),
                          .sorted = pv_keep(memory, 2 * (size_t)load->count, sizeof(pv_keyed))};
  pv_open_list_decoder(&fitting->decoder, load, &no_goals, memory);
}

void pv_begin_fitting(pv_fitting *fitting, const pv_booking *guide) {
  const pv_workload *load = fitting->load;
  pv_seek_depth(&fitting->decoder, 0);
  for (int32_t t = 0; t < load->count; t++) {
    fitting->tasks[t] =
        (pv_candidate){.option = guide[t].option, .blockers = load->chores[t + 1].first_in - load->chores[t].first_in};
    fitting->sorted[t] = (pv_keyed){guide[t].start, t};
  }
  pv_sort_keyed(fitting->sorted, fitting->sorted + load->count, load->count);
  fitting->unaligned = load->count;
  fitting->ready.count = 0;
  fitting->tries = TRIES_A_TASK * (int64_t)load->count;
  fitting->space->scheduler.work += 4 * (int64_t)load->count;
}

/* The space pauses at every poll, so that a propagation that creeps ends the pass after the same work in every run. */
static bool settles(pv_fitting *fitting) {
  pv_space_status status = PV_SPACE_INTERRUPTED;
  fitting->space->scheduler.limits.pause = 0;
  for (int32_t polls = 0; polls < MOST_POLLS && status == PV_SPACE_INTERRUPTED; polls++)
    status = pv_propagate(fitting->space);
  if (status == PV_SPACE_INTERRUPTED)
    fitting->tries = 0;
  return status == PV_SPACE_STABLE;
}

static void offer(pv_fitting *fitting, int32_t task) {
  if (fitting->tasks[task].blockers == 0 && !fitting->tasks[task].is_placed)
    pv_heap_push(&fitting->ready, fitting->memory, fitting->tasks[task].turn, task);
}

/* Supposes that one more task starts no earlier than in the guide. In the end the least starts are the turns, so a task
 * that a constraint puts after another has its turn after that one's. */
static void align_next(pv_fitting *fitting) {
  pv_space *space = fitting->space;
  pv_keyed next = fitting->sorted[--fitting->unaligned];
  pv_var start = fitting->schedule->tasks[next.item].start;
  pv_push_level(space);
  if (!pv_set_min(space, start, pv_least(next.key, pv_max(space, start)), PV_UNEXPLAINED) || !settles(fitting))
    pv_backtrack(space, pv_level_of(space) - 1);
  if (fitting->unaligned > 0)
    return;
  for (int32_t t = 0; t < fitting->load->count; t++) {
    fitting->tasks[t].turn = pv_min(space, fitting->schedule->tasks[t].start);
    offer(fitting, t);
  }
  pv_backtrack(space, 0);
}

static void put_on(pv_fitting *fitting, int32_t task) {
  const pv_workload *load = fitting->load;
  pv_decoder *decoder = &fitting->decoder;
  decoder->order[decoder->depth] = task;
  pv_occupy_next(decoder);
  fitting->tasks[task].is_placed = true;
  for (int32_t i = load->chores[task].first_out; i < load->chores[task + 1].first_out; i++) {
    fitting->tasks[load->out[i].to].blockers--;
    offer(fitting, load->out[i].to);
  }
}

static void back_up(pv_fitting *fitting, int32_t depth) {
  const pv_workload *load = fitting->load;
  for (int32_t place = fitting->decoder.depth - 1; place >= depth; place--) {
    int32_t task = fitting->decoder.order[place];
    for (int32_t i = load->chores[task].first_out; i < load->chores[task + 1].first_out; i++)
      fitting->tasks[load->out[i].to].blockers++;
    fitting->tasks[task].is_placed = false;
    offer(fitting, task);
  }
  pv_seek_depth(&fitting->decoder, depth);
  pv_backtrack(fitting->space, LEVELS_A_TASK * depth);
}

static pv_booking earliest_slot(pv_fitting *fitting, int32_t task, int32_t option) {
  const pv_task_variables *variables = &fitting->schedule->tasks[task];
  int64_t hold = pv_most(fitting->tasks[task].hold, pv_min(fitting->space, variables->start));
  int64_t reach = pv_start_to_reach(fitting->load, task, &fitting->load->options.at[option],
                                    pv_min(fitting->space, variables->end));
  fitting->decoder.wishes[task] = (pv_wish){pv_most(hold, reach), option};
  return pv_find_slot(&fitting->decoder, task);
}

/* Whether the value is past the variable's bound. If so, it keeps the smaller miss. */
static bool is_late(const pv_fitting *fitting, pv_var x, int64_t value, miss *least) {
  const pv_space *space = fitting->space;
  int64_t excess = value - pv_max(space, x);
  if (excess <= 0 || (least->excess > 0 && least->excess <= excess))
    return excess > 0;
  int32_t event = pv_cause(space, pv_at_most(x, value - 1));
  int32_t level = event < 0 ? 0 : space->trail.events.at[event].level;
  int32_t place = (level + LEVELS_A_TASK - 1) / LEVELS_A_TASK - 1;
  *least = (miss){excess, (int32_t)pv_least(place, fitting->decoder.depth - 1)};
  return true;
}

/* Fixes the task at the first start that stands, in a level of its own. Its option holds already. */
static bool find_start(pv_fitting *fitting, int32_t task, int32_t option, miss *least) {
  pv_space *space = fitting->space;
  const pv_task_variables *variables = &fitting->schedule->tasks[task];
  for (int32_t tried = 0; tried < STARTS_AN_OPTION && fitting->tries > 0; tried++) {
    pv_booking slot = fitting->decoder.slots[task] = earliest_slot(fitting, task, option);
    if (slot.present &&
        (is_late(fitting, variables->start, slot.start, least) || is_late(fitting, variables->end, slot.end, least)))
      return false;
    pv_push_level(space);
    if (!slot.present || (pv_fix(space, variables->start, slot.start, PV_UNEXPLAINED) &&
                          pv_fix(space, variables->end, slot.end, PV_UNEXPLAINED) && settles(fitting)))
      return true;
    pv_backtrack(space, pv_level_of(space) - 1);
    space->scheduler.work += WORK_A_TRY;
    int64_t next = slot.start + (INT64_C(1) << tried / STARTS_A_DOUBLING);
    if (is_late(fitting, variables->start, next, least) || !pv_set_min(space, variables->start, next, PV_UNEXPLAINED) ||
        !settles(fitting))
      return false;
  }
  return false;
}

static bool try_option(pv_fitting *fitting, int32_t task, int32_t option, miss *least) {
  pv_space *space = fitting->space;
  pv_literal chosen = pv_option_literal(&fitting->schedule->tasks[task], &fitting->load->options.at[option]);
  if (pv_is_refuted(space, chosen) || fitting->tries <= 0)
    return false;
  pv_push_level(space);
  if (pv_tell(space, chosen, PV_UNEXPLAINED) && settles(fitting) && find_start(fitting, task, option, least))
    return true;
  pv_backtrack(space, LEVELS_A_TASK * fitting->decoder.depth);
  return false;
}

/* The guide's option, and then the others by how early they end. */
static bool try_options(pv_fitting *fitting, int32_t task, miss *least) {
  const pv_chore *chore = &fitting->load->chores[task];
  int32_t preferred = fitting->tasks[task].option;
  if (try_option(fitting, task, preferred, least))
    return true;
  pv_heap others = {0};
  for (int32_t o = chore->first_option; o < chore[1].first_option; o++)
    if (o != preferred) {
      pv_booking slot = earliest_slot(fitting, task, o);
      pv_heap_push(&others, fitting->memory, slot.present ? slot.end : INT64_MAX, o);
    }
  bool found = false;
  while (!found && others.count > 0)
    found = try_option(fitting, task, pv_heap_pop(&others).item, least);
  pv_release(fitting->memory, others.at);
  return found;
}

/* Gives the task an earlier turn, and its predecessors too as far as they need one. Returns the earliest of those. */
static int64_t promote(pv_fitting *fitting, int32_t task, int64_t turn) {
  const pv_workload *load = fitting->load;
  fitting->tasks[task].turn = turn;
  PV_PUSH(fitting->memory, fitting->promoted, task);
  while (fitting->promoted.count > 0) {
    int32_t later = fitting->promoted.at[--fitting->promoted.count];
    for (int32_t i = load->chores[later].first_in; i < load->chores[later + 1].first_in && fitting->tries > 0; i++) {
      int32_t before = load->in[i].from;
      const pv_booking *slot = &fitting->decoder.slots[before];
      int64_t needed = pv_most(0, fitting->tasks[later].turn - (slot->end - slot->start));
      if (needed < fitting->tasks[before].turn) {
        fitting->tasks[before].turn = needed;
        turn = pv_least(turn, needed);
        fitting->tries--;
        offer(fitting, before);
        PV_PUSH(fitting->memory, fitting->promoted, before);
      }
    }
  }
  return turn;
}

/* A task that has squeezed this one goes after it, and is held back too if that has not been enough. With no task to
 * blame, this one goes earlier. */
static void recover(pv_fitting *fitting, int32_t task, int64_t turn, miss missed) {
  const pv_decoder *decoder = &fitting->decoder;
  pv_candidate *candidate = &fitting->tasks[task];
  int32_t depth = missed.place;
  candidate->turn = turn;
  candidate->misses++;
  if (depth >= 0) {
    pv_candidate *culprit = &fitting->tasks[decoder->order[depth]];
    culprit->turn = turn + 1;
    if (candidate->misses > 1)
      culprit->hold = decoder->slots[decoder->order[depth]].start + missed.excess;
  } else {
    int64_t latest = pv_max(fitting->space, fitting->schedule->tasks[task].start);
    int64_t earliest = promote(fitting, task, pv_most(0, pv_least(turn, latest) - missed.excess));
    candidate->hold = 0;
    for (depth = decoder->depth; depth > 0; depth--)
      if (decoder->slots[decoder->order[depth - 1]].present && decoder->slots[decoder->order[depth - 1]].end < earliest)
        break;
  }
  offer(fitting, task);
  back_up(fitting, depth);
}

/* A task that has to wait long would keep its machines idle, so it takes a later turn. */
static bool should_wait(pv_fitting *fitting, int32_t task, int64_t unhindered) {
  pv_candidate *candidate = &fitting->tasks[task];
  const pv_booking *slot = &fitting->decoder.slots[task];
  if (candidate->misses > 0 || candidate->delays >= MOST_DELAYS || slot->start - unhindered <= slot->end - slot->start)
    return false;
  candidate->delays++;
  candidate->turn = slot->start;
  return true;
}

static void place_next(pv_fitting *fitting) {
  pv_keyed next = pv_heap_pop(&fitting->ready);
  int32_t task = next.item;
  pv_candidate *candidate = &fitting->tasks[task];
  if (candidate->is_placed || candidate->blockers > 0)
    return;
  int64_t least = candidate->misses > 0 ? 0 : pv_min(fitting->space, fitting->schedule->tasks[task].start);
  if (pv_most(candidate->turn, least) > next.key) {
    pv_heap_push(&fitting->ready, fitting->memory, pv_most(candidate->turn, least), task);
    return;
  }
  int64_t unhindered = earliest_slot(fitting, task, candidate->option).start;
  miss missed = {0, fitting->decoder.depth - 1};
  if (!try_options(fitting, task, &missed)) {
    missed.excess = pv_most(missed.excess, 1);
    recover(fitting, task, next.key, missed);
  } else if (should_wait(fitting, task, unhindered)) {
    pv_backtrack(fitting->space, LEVELS_A_TASK * fitting->decoder.depth);
    offer(fitting, task);
  } else {
    put_on(fitting, task);
  }
  fitting->tries--;
}

pv_fitting_state pv_fit(pv_fitting *fitting, int64_t work_limit) {
  pv_space *space = fitting->space;
  pv_decoder *decoder = &fitting->decoder;
  while (decoder->depth < fitting->load->count && fitting->tries > 0 && space->trail.events.count < MOST_EVENTS) {
    if (space->scheduler.work >= work_limit)
      return PV_FITTING;
    if (fitting->unaligned > 0)
      align_next(fitting);
    else
      place_next(fitting);
    space->scheduler.work += WORK_A_TRY + decoder->steps / STEPS_A_UNIT;
    decoder->steps = 0;
  }
  pv_backtrack(space, 0);
  return decoder->depth == fitting->load->count ? PV_FITTED : PV_UNFITTED;
}
