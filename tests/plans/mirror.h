/* A plain copy of a plan, with no chapters, to which random changes are made in the most direct way. */
#ifndef PV_TESTS_PLANS_MIRROR_H
#define PV_TESTS_PLANS_MIRROR_H

#include "engine/support/random.h"
#include "tests/plans/support.h"

enum { MOST_TASKS = 4000, MACHINES = 3, FAMILIES = 3 };

/* Times are -1 where there is none. A task's id is "t" and its number. */
typedef struct mirrored {
  json_t *json; /* NULL once it is removed */
  int64_t planned, start, pin, started, finished;
} mirrored;

typedef struct mirror {
  pv_random random;
  int64_t now;
  json_t *problem;
  mirrored tasks[MOST_TASKS];
  int count; /* ever added */
} mirror;

static inline int64_t integer_at(const json_t *object, const char *key) {
  return json_integer_value(json_object_get(object, key));
}

static inline int number_of(const json_t *id) {
  return (int)strtol(json_string_value(id) + 1, NULL, 10);
}

static inline int64_t end_of(const mirrored *task, int64_t start) {
  return task->finished >= 0 ? task->finished : start + integer_at(task->json, "duration");
}

/* Its resources are the machines m0, m1 and m2, and then the budget `cash`. */
void start_mirror(mirror *copy, uint64_t seed);
/* Changes the mirror, and returns the batch that should do the same. */
const char *make_batch(mirror *copy);

#endif
