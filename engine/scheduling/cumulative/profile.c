#include "engine/scheduling/cumulative/profile.h"

#include "engine/support/heap.h"
#include "engine/support/integers.h"

#include <proviso/propagator.h>
#include <string.h>

void pv_profile_clear(pv_profile *profile) {
  profile->count = 2;
  profile->steps[0] = (pv_step){-INT64_MAX, 0, 1};
  profile->steps[1] = (pv_step){INT64_MAX, 0, 1};
}

/* Returns the step that begins at the time, which lies in step `within`. */
static int32_t add_edge(pv_profile *profile, int32_t within, int64_t time) {
  pv_step *step = &profile->steps[within];
  if (step->time == time) {
    step->edges++;
    return within;
  }
  memmove(step + 2, step + 1, (size_t)(profile->count++ - within - 1) * sizeof *step);
  step[1] = (pv_step){time, step->height, 1};
  return within + 1;
}

static void drop_edge(pv_profile *profile, int32_t place) {
  pv_step *step = &profile->steps[place];
  if (--step->edges == 0)
    memmove(step, step + 1, (size_t)(--profile->count - place) * sizeof *step);
}

void pv_profile_remove(pv_profile *profile, pv_part part) {
  int32_t first = pv_step_at(profile, part.from);
  int32_t last = first;
  for (; profile->steps[last].time < part.to; last++)
    profile->steps[last].height -= part.height;
  drop_edge(profile, last);
  drop_edge(profile, first);
}

static void note_step(pv_rise *rise, int64_t from, int64_t to, int64_t height) {
  if (height > rise->peak) {
    rise->peak = height;
    rise->peak_from = from;
    rise->peak_to = to;
  }
}

/* Adds a strip, whose edges may be those of the part that it extends. */
static void add_strip(pv_profile *profile, pv_part strip, bool extends_later, bool extends_earlier, pv_rise *rise) {
  pv_step *steps = profile->steps;
  int32_t first = pv_step_at(profile, strip.from);
  first = extends_later ? first : add_edge(profile, first, strip.from);
  int32_t last = first;
  while (steps[last + 1].time <= strip.to)
    last++;
  last = extends_earlier ? last : add_edge(profile, last, strip.to);
  for (int32_t i = first; i < last; i++) {
    steps[i].height += strip.height;
    note_step(rise, steps[i].time, steps[i + 1].time, steps[i].height);
  }
  if (extends_later || extends_earlier)
    drop_edge(profile, extends_later ? first : last);
  rise->from = pv_least(rise->from, strip.from);
  rise->to = pv_most(rise->to, strip.to);
}

void pv_profile_grow(pv_profile *profile, pv_part old, pv_part part, pv_rise *rise) {
  if (old.height == 0) {
    add_strip(profile, part, false, false, rise);
    return;
  }
  if (part.from < old.from)
    add_strip(profile, (pv_part){part.from, old.from, part.height}, false, true, rise);
  if (part.to > old.to)
    add_strip(profile, (pv_part){old.to, part.to, part.height}, true, false, rise);
}

void pv_profile_build(pv_space *space, pv_profile *profile, const pv_part *parts, int32_t count, int64_t capacity,
                      pv_rise *rise) {
  /* At one time, ends sort before starts, so the height never passes that of the step. */
  pv_keyed *edges = pv_scratch(space, 4 * (size_t)count, sizeof *edges);
  int32_t edge_count = 0;
  for (int32_t i = 0; i < count; i++)
    if (parts[i].height > 0) {
      edges[edge_count++] = (pv_keyed){parts[i].from, count + i};
      edges[edge_count++] = (pv_keyed){parts[i].to, i};
    }
  pv_sort_keyed(edges, edges + edge_count, edge_count);
  *rise = (pv_rise){.from = -INT64_MAX, .to = INT64_MAX};
  pv_profile_clear(profile);
  pv_step *step = profile->steps;
  for (int32_t i = 0; i < edge_count && rise->peak <= capacity; i++) {
    if (edges[i].key > step->time) {
      step[1] = (pv_step){edges[i].key, step->height, 0};
      step++;
    }
    step->edges++;
    step->height += edges[i].item < count ? -parts[edges[i].item].height : parts[edges[i].item - count].height;
    if (edges[i].item >= count)
      note_step(rise, step->time, step->time + 1, step->height);
  }
  step[1] = (pv_step){INT64_MAX, 0, 1};
  profile->count = (int32_t)(step - profile->steps) + 2;
}

pv_rise pv_profile_survey(const pv_profile *profile, int64_t from, int64_t to) {
  pv_rise rise = {.from = from, .to = to};
  for (const pv_step *step = &profile->steps[pv_step_at(profile, from)]; step->time < to; step++)
    note_step(&rise, step->time, step[1].time, step->height);
  return rise;
}
