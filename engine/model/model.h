/* A problem as plain data: what every reader produces, and what the solver and the checker consume. */
#ifndef PV_MODEL_MODEL_H
#define PV_MODEL_MODEL_H

#include "engine/support/vector.h"
#include "engine/support/vector_path.h"

/* The largest integer in a problem or a solution: every JSON reader holds it exactly. */
#define PV_JSON_MAX ((INT64_C(1) << 53) - 1)
/* A deadline or limit that was not given. */
#define PV_UNLIMITED INT64_MAX

typedef enum { PV_LEARNING_AUTO, PV_LEARNING_ON, PV_LEARNING_OFF } pv_learning_option;

typedef struct pv_options {
  double time_limit;       /* seconds; INFINITY for none */
  int64_t memory_limit_mb; /* PV_UNLIMITED for none */
  int64_t seed;
  bool suggestions;
  pv_learning_option learning;
  pv_vector_path vector_path; /* set by the program, never by the problem */
} pv_options;

typedef struct pv_resource {
  const char *id;
  int64_t capacity;
} pv_resource;

typedef struct pv_use {
  int32_t resource;
  int64_t amount; /* may be 0, or above the capacity */
} pv_use;

/* One way to carry out a task. It names each resource at most once. */
typedef struct pv_mode {
  int64_t duration;
  pv_use *uses;
  int32_t use_count;
} pv_mode;

typedef struct pv_task {
  const char *id;
  const char *group; /* or NULL */
  pv_mode *modes;
  int32_t mode_count; /* at least 1 */
  int64_t release;    /* at least 0 */
  int64_t deadline;   /* on the end; PV_UNLIMITED for none */
} pv_task;

/* Task `after` starts no earlier than task `before` ends. */
typedef struct pv_precedence {
  int32_t before, after;
} pv_precedence;

/* Everything that it points to lives in `memory`. */
typedef struct pv_model {
  pv_memory memory;
  const char *name; /* or NULL */
  PV_VECTOR(pv_resource) resources;
  PV_VECTOR(pv_task) tasks;
  PV_VECTOR(pv_precedence) precedences;
  pv_options options;
} pv_model;

/* An empty model with the default options, or NULL. The budget, which may be NULL, must outlive it. */
pv_model *pv_model_new(pv_budget *budget);
void pv_model_free(pv_model *model);

/* A time by which some best schedule has ended, if there is any schedule: the latest release plus all the work. It
 * saturates just past PV_JSON_MAX, and a reader refuses such a model. */
int64_t pv_model_horizon(const pv_model *model);

typedef struct pv_placement {
  int64_t start, end;
  int32_t mode;
  bool present;
} pv_placement;

typedef struct pv_solution {
  pv_placement *tasks; /* one for each of the model's */
} pv_solution;

#endif
