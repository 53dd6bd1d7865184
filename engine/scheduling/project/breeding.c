#include "engine/scheduling/project/breeding.h"

#include "engine/support/integers.h"

#include <string.h>

enum { MOST_MOVES = 2, LONGEST_MOVE = 64, MOST_METHOD_CHANGES = 2 };
/* In the decoder's parts, for each task. */
enum { SAMPLING_PARTS = 16, CROSSING_PARTS = 5 };

static int32_t shortest_method(const pv_project *project, int32_t task) {
  int32_t shortest = project->first_method[task];
  for (int32_t m = shortest + 1; m < project->first_method[task + 1]; m++)
    shortest = project->methods[m].duration < project->methods[shortest].duration ? m : shortest;
  return shortest;
}

/* The longest path from the end of a task, where `keys` has those from the starts of its followers. */
static int64_t path_after(const pv_decoder *decoder, int32_t task, int direction) {
  const pv_project *project = decoder->project;
  int64_t path = direction            ? project->releases[task]
                 : project->deadlines ? pv_most(0, project->horizon - project->deadlines[task])
                                      : 0;
  const pv_lagged_link *links = project->links[!direction];
  for (int32_t i = project->first_link[!direction][task]; i < project->first_link[!direction][task + 1]; i++)
    path = pv_most(path, decoder->keys[links[i].task] + links[i].lag);
  return path;
}

void pv_sample_plan(pv_decoder *decoder, pv_project_plan *plan, int direction, bool with_noise) {
  const pv_project *project = decoder->project;
  pv_random *random = &decoder->random;
  int32_t count = project->count;
  for (int32_t t = 0; t < count; t++) {
    plan->methods[t] = with_noise ? pv_random_method(project, t, random) : shortest_method(project, t);
    plan->order[t] = project->sorted[direction ? count - 1 - t : t];
  }
  pv_balance_ledger(&decoder->ledger, plan->methods, random);
  int64_t longest = 0;
  for (int32_t i = count - 1; i >= 0; i--) {
    int32_t task = plan->order[i];
    int64_t duration = project->methods[plan->methods[task]].duration;
    int64_t length = with_noise ? pv_random_between(random, 0, duration + project->horizon / count) : duration;
    decoder->keys[task] = path_after(decoder, task, direction) + length;
    longest = pv_most(longest, decoder->keys[task]);
  }
  for (int32_t t = 0; t < count; t++)
    decoder->keys[t] = longest - decoder->keys[t];
  pv_sort_tasks(decoder, plan->order, longest);
  decoder->effort += (int64_t)count * SAMPLING_PARTS + project->first_link[0][count];
}

void pv_cross_plans(pv_decoder *decoder, pv_project_plan *child, pv_parent mother, pv_parent father) {
  int32_t count = decoder->project->count;
  int32_t one = pv_random_below(&decoder->random, count + 1);
  int32_t other = pv_random_below(&decoder->random, count + 1);
  int32_t next[3] = {0, (int32_t)pv_least(one, other), (int32_t)pv_most(one, other)};
  int32_t *pieces = decoder->spare;
  for (int32_t i = 0; i < count; i++)
    pieces[mother.order[i]] = (i >= next[1]) + (i >= next[2]);
  for (int32_t i = 0; i < count; i++)
    child->order[next[pieces[father.order[i]]]++] = father.order[i];
  memcpy(child->methods, father.methods, (size_t)count * sizeof *child->methods);
  bool keeps_middle = pv_random_below(&decoder->random, 2);
  for (int piece = keeps_middle; piece < 3; piece += 2)
    for (int32_t i = piece ? next[piece - 1] : 0; i < next[piece]; i++) {
      int32_t task = child->order[i] = mother.order[i];
      child->methods[task] = mother.methods[task];
    }
  decoder->effort += (int64_t)count * CROSSING_PARTS;
}

static bool is_linked(pv_decoder *decoder, int32_t task, int direction, int32_t other) {
  const pv_project *project = decoder->project;
  const int32_t *first = project->first_link[direction] + task;
  bool linked = false;
  for (int32_t i = first[0]; i < first[1]; i++)
    linked |= project->links[direction][i].task == other;
  decoder->effort += 2 + first[1] - first[0];
  return linked;
}

/* Slides a task some way along the list, but not past one that it is linked to. */
static void move_task(pv_decoder *decoder, int32_t *order, int direction) {
  int32_t count = decoder->project->count;
  int32_t place = pv_random_below(&decoder->random, count);
  int32_t task = order[place];
  bool later = pv_random_below(&decoder->random, 2);
  int32_t step = later ? 1 : -1;
  int32_t distance = 1 + pv_random_below(&decoder->random, (int32_t)pv_least(count, LONGEST_MOVE));
  for (distance = (int32_t)pv_least(distance, later ? count - 1 - place : place);
       distance > 0 && !is_linked(decoder, task, direction ^ later, order[place + step]); distance--, place += step)
    order[place] = order[place + step];
  order[place] = task;
}

void pv_mutate_plan(pv_decoder *decoder, pv_project_plan *plan, int direction) {
  const pv_project *project = decoder->project;
  pv_random *random = &decoder->random;
  for (int32_t moves = pv_random_below(random, MOST_MOVES + 1); moves > 0; moves--)
    move_task(decoder, plan->order, direction);
  if (!pv_has_choices(project))
    return;
  for (int32_t changes = pv_random_below(random, MOST_METHOD_CHANGES + 1); changes > 0; changes--) {
    int32_t task = pv_random_below(random, project->count);
    plan->methods[task] = pv_random_method(project, task, random);
  }
  pv_balance_ledger(&decoder->ledger, plan->methods, random);
}
