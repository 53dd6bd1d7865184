/* The precedence tree with left shifts and cutsets (Demeulemeester and Herroelen, 1992; Sprecher and Drexl, 1998).
 *
 * A schedule is a list of moves, each a start and a mode, whose starts never fall. The search meets lists in
 * lexicographic order. It leaves one out only if it is too long, or if an earlier list is no longer: one with a task
 * shifted left, or with another beginning that the archive holds. So the first of the best lists is never left out,
 * however the rules combine. */
#include "engine/scheduling/project/sweep.h"

#include "engine/support/integers.h"

/* A start and a mode in one number, which compares as the pair does. */
typedef int64_t move;

enum { MODE_BITS = 8, NODES_WORTH_FILING = 12, WORK_FOR_A_MOVE = 6 };

typedef struct pv_stage {
  pv_front front;
  move last;        /* that led here */
  uint64_t ready;   /* the tasks whose predecessors are all placed */
  int32_t makespan; /* at least */
  int64_t debts[PV_SCALES];
  /* For each mode of a ready task that the budgets allow, the first move that places it. One before `last` was passed
   * over, and would do as well as any that is open to it now. */
  move chances[PV_MOST_WEIGHED];
  move moves[PV_MOST_WEIGHED]; /* still to be tried, the first last */
  int32_t move_count;
  int64_t entered_at; /* in nodes */
} stage;

static move move_of(int32_t start, int32_t mode) {
  return (move)start << MODE_BITS | mode;
}

static int32_t start_of(move made) {
  return (int32_t)(made >> MODE_BITS);
}

static int32_t mode_of(move made) {
  return (int32_t)(made & ((1 << MODE_BITS) - 1));
}

static int32_t ready_time(const pv_sweep *sweep, const pv_small_task *task, int32_t time) {
  const pv_project *project = sweep->small->project;
  int64_t ready = pv_most(time, task->release);
  for (int32_t k = project->first_link[0][task->original]; k < project->first_link[0][task->original + 1]; k++)
    ready = pv_most(ready,
                    sweep->placements[sweep->small->numbers[project->links[0][k].task]].end + project->links[0][k].lag);
  return (int32_t)ready;
}

/* No placed task starts after the front's time, so room only grows. rooms[i] is what there is before ending i. */
static void find_rooms(const pv_miniature *small, const pv_front *front, pv_room *rooms) {
  rooms[front->count] = small->idle;
  for (int32_t i = front->count - 1; i >= 0; i--)
    rooms[i] = rooms[i + 1] - (front->endings[i].end > front->time ? small->modes[front->endings[i].mode].need : 0);
}

static int32_t first_fit(const pv_miniature *small, const pv_front *front, const pv_room *rooms, int32_t mode,
                         int32_t start) {
  for (int32_t i = 0; i < front->count && !pv_has_room(small, rooms[i], small->modes[mode].need); i++)
    start = (int32_t)pv_most(start, front->endings[i].end);
  return start;
}

static void add_move(stage *now, move made) {
  int32_t place = now->move_count++;
  for (; place > 0 && now->moves[place - 1] < made; place--)
    now->moves[place] = now->moves[place - 1];
  now->moves[place] = made;
}

/* Adds the task's moves. Returns the move from which on any would leave a gap that holds the task, whichever its mode;
 * or -1 if it has no future. */
static move list_moves_of(const pv_sweep *sweep, stage *now, int32_t number, const pv_room *rooms) {
  const pv_miniature *small = sweep->small;
  const pv_small_task *task = &small->tasks[number];
  int32_t time = now->front.time;
  int32_t ready = ready_time(sweep, task, time);
  int64_t latest_end = pv_least(task->deadline, sweep->to_beat - 1 - task->tail);
  bool was_ready = now > sweep->stages && now[-1].ready >> number & 1;
  move gap = -1;
  for (int32_t m = task->first_mode; m < task->end_mode; m++) {
    int32_t duration = small->modes[m].duration;
    if (!pv_affords(small, now->front.slack, small->modes[m].extra))
      continue;
    int32_t start = first_fit(small, &now->front, rooms, m, ready);
    move passed = was_ready ? now[-1].chances[m] : now->last;
    bool shifts = passed < now->last && (start == time || start_of(passed) + duration <= time);
    move chance = now->chances[m] = shifts ? passed : move_of(start, m);
    if (start + duration > latest_end || (shifts && start_of(chance) + duration <= time))
      continue;
    gap = pv_most(gap, pv_most(chance + 1, move_of(start_of(chance) + duration, 0)));
    if (!shifts)
      add_move(now, chance);
  }
  return gap;
}

/* Returns false if it has none. */
static bool list_moves(pv_sweep *sweep, stage *now) {
  pv_room rooms[PV_MOST_SWEPT + 1];
  find_rooms(sweep->small, &now->front, rooms);
  now->move_count = 0;
  move gap = INT64_MAX;
  PV_EACH_BIT (number, now->ready) {
    sweep->work++;
    if ((gap = pv_least(gap, list_moves_of(sweep, now, (int32_t)number, rooms))) < 0)
      return false;
  }
  int32_t late = 0;
  while (late < now->move_count && now->moves[late] >= gap)
    late++;
  now->move_count -= late;
  for (int32_t i = 0; late > 0 && i < now->move_count; i++)
    now->moves[i] = now->moves[i + late];
  return now->move_count > 0;
}

static void advance_front(const pv_miniature *small, const pv_front *old, move made, pv_front *front) {
  const pv_small_mode *mode = &small->modes[mode_of(made)];
  front->placed = old->placed | pv_bit(mode->task);
  front->slack = old->slack - mode->extra;
  front->time = start_of(made);
  int32_t count = 0;
  for (int32_t i = 0; i < old->count; i++) {
    front->endings[count] = old->endings[i];
    count += old->endings[i].end + small->tasks[small->modes[old->endings[i].mode].task].longest_lag > front->time;
  }
  front->count = count + 1;
  for (; count > 0 && front->endings[count - 1].end > front->time + mode->duration; count--)
    front->endings[count] = front->endings[count - 1];
  front->endings[count] = (pv_ending){front->time + mode->duration, mode_of(made)};
}

/* Whether, on every scale, the work that is left fits before the makespan to beat. */
static bool work_fits(const pv_sweep *sweep, const stage *now) {
  int64_t works[PV_SCALES];
  for (int s = 0; s < PV_SCALES; s++)
    works[s] = now->debts[s];
  for (const pv_ending *ending = now->front.endings; ending < now->front.endings + now->front.count; ending++)
    for (int s = 0; s < PV_SCALES; s++)
      works[s] += sweep->small->modes[ending->mode].weights[s] * pv_most(ending->end - now->front.time, 0);
  bool fits = true;
  for (int s = 0; s < PV_SCALES; s++)
    fits &= works[s] <= (sweep->to_beat - 1 - now->front.time) * PV_SURROGATE_CAPACITY;
  return fits;
}

static uint64_t ready_after(const pv_miniature *small, uint64_t ready, uint64_t placed, int32_t number) {
  const pv_project *project = small->project;
  int32_t original = small->tasks[number].original;
  for (int32_t k = project->first_link[1][original]; k < project->first_link[1][original + 1]; k++) {
    int32_t next = small->numbers[project->links[1][k].task];
    ready |= (uint64_t)((small->tasks[next].predecessors & ~placed) == 0) << next;
  }
  return ready & ~placed;
}

/* Fills in the next stage. Returns whether it is worth a visit. */
static bool make_move(pv_sweep *sweep, stage *now, move made) {
  const pv_miniature *small = sweep->small;
  const pv_small_mode *mode = &small->modes[mode_of(made)];
  stage *next = now + 1;
  sweep->placements[mode->task] = (pv_ending){start_of(made) + mode->duration, mode_of(made)};
  next->last = made;
  next->makespan = (int32_t)pv_most(now->makespan, sweep->placements[mode->task].end + small->tasks[mode->task].tail);
  advance_front(small, &now->front, made, &next->front);
  for (int s = 0; s < PV_SCALES; s++)
    next->debts[s] = now->debts[s] + mode->debts[s];
  if (next->makespan >= sweep->to_beat || !work_fits(sweep, next))
    return false;
  next->ready = ready_after(small, now->ready, next->front.placed, mode->task);
  next->move_count = 0;
  if (!next->ready)
    return true;
  if (!list_moves(sweep, next))
    return false;
  /* Nothing starts before its first move, which makes it easier to rule out. */
  int32_t first_start = start_of(next->moves[next->move_count - 1]);
  next->front.time = first_start;
  bool is_open = (first_start == start_of(made) || work_fits(sweep, next)) &&
                 !pv_is_surpassed(&sweep->archive, &next->front, sweep->placements);
  next->front.time = start_of(made);
  next->entered_at = sweep->nodes;
  return is_open;
}

/* A front that was soon refuted is quicker to refute again than to keep. */
static void retreat(pv_sweep *sweep) {
  const stage *now = &sweep->stages[sweep->depth--];
  if (sweep->depth >= 0 && now->ready && sweep->nodes - now->entered_at > NODES_WORTH_FILING)
    pv_file_front(&sweep->archive, &now->front);
}

static void write_plan(const pv_sweep *sweep, pv_project_plan *plan) {
  const pv_miniature *small = sweep->small;
  plan->cost = (pv_project_cost){0};
  for (int32_t t = 0; t < small->count; t++) {
    const pv_small_mode *mode = &small->modes[sweep->placements[t].mode];
    plan->methods[small->tasks[t].original] = mode->method;
    plan->starts[small->tasks[t].original] = sweep->placements[t].end - mode->duration;
    plan->cost.makespan = pv_most(plan->cost.makespan, sweep->placements[t].end);
  }
}

void pv_open_sweep(pv_sweep *sweep, const pv_miniature *small, size_t most_bytes, pv_memory *memory) {
  *sweep = (pv_sweep){.small = small,
                      .stages = pv_allocate(memory, (size_t)small->count + 1, sizeof(stage)),
                      .to_beat = small->project->horizon + 1};
  pv_open_archive(&sweep->archive, small, most_bytes, memory);
  stage *root = sweep->stages;
  root->front.slack = small->slack;
  for (int s = 0; s < PV_SCALES; s++)
    root->debts[s] = small->debts[s];
  for (int32_t t = 0; t < small->count; t++)
    root->ready |= (uint64_t)(small->tasks[t].predecessors == 0) << t;
  sweep->depth = list_moves(sweep, root) ? 0 : -1;
}

pv_sweep_outcome pv_run_sweep(pv_sweep *sweep, int64_t work_limit, pv_project_plan *plan) {
  while (sweep->depth >= 0 && sweep->work <= work_limit) {
    stage *now = &sweep->stages[sweep->depth];
    if (now->move_count == 0) {
      retreat(sweep);
      continue;
    }
    sweep->depth += make_move(sweep, now, now->moves[--now->move_count]);
    sweep->nodes++;
    sweep->work += WORK_FOR_A_MOVE + sweep->archive.work;
    sweep->archive.work = 0;
    if (sweep->depth == sweep->small->count) {
      write_plan(sweep, plan);
      sweep->to_beat = plan->cost.makespan;
      return PV_SWEEP_FOUND;
    }
  }
  return sweep->depth < 0 ? PV_SWEEP_EXHAUSTED : PV_SWEEP_PAUSED;
}
