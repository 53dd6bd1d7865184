/* How much of a resource is taken, as a step function of time. Its size does not depend on the horizon. */
#ifndef PV_SCHEDULING_CUMULATIVE_PROFILE_H
#define PV_SCHEDULING_CUMULATIVE_PROFILE_H

#include <proviso/variables.h>

/* A rectangle of the profile. It is empty if its height is 0. */
typedef struct pv_part {
  int64_t from, to, height;
} pv_part;

/* The height from this time to that of the next step. A step stays as long as any part begins or ends there, even if
 * the height does not change, so the same parts lie over the whole of it. */
typedef struct pv_step {
  int64_t time, height;
  int32_t edges;
} pv_step;

/* The first and the last step lie beyond all times. */
typedef struct pv_profile {
  int32_t count;
  pv_step steps[];
} pv_profile;

/* Each part has two edges, and one more while an edge moves. */
static inline size_t pv_profile_bytes(int32_t parts) {
  return sizeof(pv_profile) + (2 * (size_t)parts + 3) * sizeof(pv_step);
}

/* Where the profile has risen, and to what at most. */
typedef struct pv_rise {
  int64_t from, to, peak;
  int64_t peak_from, peak_to; /* a step of that height */
} pv_rise;

#define PV_NO_RISE ((pv_rise){.from = INT64_MAX, .to = -INT64_MAX})

/* The step that contains the time. */
static inline int32_t pv_step_at(const pv_profile *profile, int64_t time) {
  const pv_step *step = profile->steps;
  for (int32_t rest = profile->count; rest > 1; rest -= rest / 2)
    step = step[rest / 2].time <= time ? step + rest / 2 : step;
  return (int32_t)(step - profile->steps);
}

void pv_profile_clear(pv_profile *profile);
void pv_profile_remove(pv_profile *profile, pv_part part);
/* Replaces a part, which may be empty, by one of the same height that contains it. */
void pv_profile_grow(pv_profile *profile, pv_part old, pv_part part, pv_rise *rise);
/* Builds it anew, and stops as soon as the peak passes `capacity`, after which it must be cleared. */
void pv_profile_build(pv_space *space, pv_profile *profile, const pv_part *parts, int32_t count, int64_t capacity,
                      pv_rise *rise);
/* As if all of it had just risen between these times. */
pv_rise pv_profile_survey(const pv_profile *profile, int64_t from, int64_t to);

#endif
