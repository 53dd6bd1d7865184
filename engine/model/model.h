/* A problem as plain data: what every reader produces, and what the solver and the checker consume. */
#ifndef PV_MODEL_MODEL_H
#define PV_MODEL_MODEL_H

#include "engine/model/language/expression.h"
#include "engine/search/restarts.h"
#include "engine/support/span.h"
#include "engine/support/vector.h"
#include "engine/support/vector_path.h"

#include <proviso/search.h>

/* The largest integer in a problem or a solution: every JSON reader holds it exactly. */
#define PV_JSON_MAX ((INT64_C(1) << 53) - 1)
/* A deadline or limit that was not given. */
#define PV_UNLIMITED INT64_MAX

typedef enum { PV_LEARNING_AUTO, PV_LEARNING_ON, PV_LEARNING_OFF } pv_learning_option;

typedef struct pv_options {
  double time_limit;       /* seconds; INFINITY for none */
  int64_t memory_limit_mb; /* PV_UNLIMITED for none */
  double stall_limit;      /* seconds without a better solution; INFINITY for none */
  double gap;              /* stop at |objective - bound| <= gap * max(1, |objective|); 0 for none */
  int64_t failure_limit;   /* PV_UNLIMITED for none */
  int64_t solutions;       /* for a problem with no objective; PV_UNLIMITED for all */
  int64_t threads;
  int64_t nodes;    /* for daemons that share a store */
  int64_t priority; /* for whoever shares out the threads */
  bool on_demand;
  int64_t seed;
  bool suggestions;
  bool explain;
  double tolerance; /* a plan that is not proved best may be worse by this fraction, if it then moves less */
  pv_learning_option learning;
  pv_vector_path vector_path; /* set by the program, never by the problem */
} pv_options;

/* The least gap between a task of one family and a task of another that is next on the resource. */
typedef struct pv_setup {
  int32_t from, to;
  int64_t time;
} pv_setup;

typedef struct pv_resource {
  const char *id;
  int64_t capacity;
  bool is_budget;             /* not renewable: every present task draws on it once */
  const pv_span *unavailable; /* ascending, none empty and no two touching; a budget has none */
  int32_t unavailable_count;
  const pv_setup *setups; /* ascending by `from`, then `to`, each above 0; only at capacity 1 */
  int32_t setup_count;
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
  bool has_due, optional, pausable;
  bool lists_modes; /* it was written with `modes`, even if just one */
  int64_t due;
  int64_t weight;     /* at least 0 */
  int32_t family;     /* 1 + its place among the model's families, or 0 */
  int32_t first_mode; /* what `mode` calls the first of its modes: above 0 only where a plan has ruled others out */
  int64_t paused;     /* of a plan's task that has begun: the part of its mode's duration that `duration` leaves out */
} pv_task;

/* Bit 0 says that it counts from the start of `before`, and bit 1 that it counts to the end of `after`. */
typedef enum { PV_END_TO_START, PV_START_TO_START, PV_END_TO_END, PV_START_TO_END } pv_precedence_type;

/* If both tasks are present, the time from one's point to the other's lies between the lags. */
typedef struct pv_precedence {
  int32_t before, after;
  pv_precedence_type type;
  bool has_max_lag;
  int64_t min_lag, max_lag;
  int32_t listed; /* 1 + its place in the document's `precedences`, or 0 if a task's `after` gave it */
} pv_precedence;

/* A variable, or an array of variables with one domain. */
typedef struct pv_declaration {
  const char *name;
  bool is_bool;
  bool reported; /* it is part of the output */
  int32_t size;  /* of an array; -1 for a single variable */
  const pv_system
      *system; /* NULL for integers and Booleans. Otherwise `attribute` is the domain, and the next four are 0 */
  pv_attribute attribute;
  int64_t min, max;
  const int64_t *values; /* ascending and distinct, from min to max; NULL if it has all between */
  int32_t value_count;
  int32_t first; /* its place among a solution's values */
  const pv_expression *expression;
} pv_declaration;

static inline int32_t pv_values_in(const pv_declaration *declaration) {
  return declaration->size < 0 ? 1 : declaration->size;
}

typedef struct pv_constraint {
  const pv_expression *require; /* a Boolean */
  const char *name;             /* or NULL */
  pv_consistency consistency;
} pv_constraint;

typedef struct pv_objective {
  const pv_expression *expression;
  bool maximize;
} pv_objective;

typedef enum {
  PV_STRATEGY_AUTO,
  PV_STRATEGY_DEPTH_FIRST,
  PV_STRATEGY_BREADTH_FIRST,
  PV_STRATEGY_ITERATIVE_DEEPENING,
  PV_STRATEGY_GUIDED
} pv_strategy;

typedef struct pv_phase {
  const pv_expression *variables; /* a flat array of integer or Boolean expressions; only a task's terms are partial */
  pv_selection select;
  pv_value_order value;
} pv_phase;

/* Stands in a hint where it says nothing. */
#define PV_NOT_GIVEN INT64_MIN

typedef struct pv_placement {
  int64_t start, end;
  int32_t mode;
  bool present;
} pv_placement;

typedef struct pv_solution {
  pv_placement *tasks;         /* one for each of the model's */
  int64_t *values;             /* `value_count` of them, reported or not */
  struct pv_open_values *open; /* NULL unless the model `is_open`: see open_values.h */
} pv_solution;

/* What time 0 and one unit of time are on a calendar. */
typedef struct pv_wall_clock {
  int64_t unit;   /* in seconds; 0 if the problem has no clock */
  int64_t origin; /* in seconds since 1970 began in UTC */
  int32_t offset; /* of the origin's zone, in seconds east of UTC */
  bool is_zulu;   /* the zone was written as Z */
} pv_wall_clock;

enum { PV_MEASURE_COUNT = PV_OP_TOTAL_SHIFT - PV_OP_MAKESPAN + 1 };

static inline int pv_measure_index(pv_op measure) {
  return (int)measure - PV_OP_MAKESPAN;
}

/* Everything that it points to lives in `memory`. */
typedef struct pv_model {
  pv_memory memory;
  const char *name; /* or NULL */
  PV_VECTOR(pv_resource) resources;
  PV_VECTOR(pv_task) tasks;
  PV_VECTOR(pv_precedence) precedences;
  PV_VECTOR(const char *) families;
  pv_wall_clock clock;
  int64_t horizon; /* search lets no task end later */
  int64_t latest;  /* nor may any solution, or expressions could pass PV_MAX_VALUE. It is at least the horizon */
  PV_VECTOR(pv_declaration) declarations;
  int32_t value_count;
  /* Lower limits than PV_DEEPEST_EXPRESSION and PV_MOST_TERMS, or 0. Its size is its values, its tasks and the next
   * two. */
  int64_t max_nesting, max_model_size;
  int64_t term_count;      /* the items of arrays, at each mention */
  int64_t other_count;     /* operators' own arguments, and local variables */
  bool unbounded;          /* a recursive body is being built, whose values need not be shown to fit */
  const char *definitions; /* that section as JSON, for expressions that are read later; or NULL */
  PV_VECTOR(pv_constraint) constraints;
  PV_VECTOR(pv_objective) objectives; /* most important first */
  bool objective_is_list;             /* it was written as one, so results give lists, even of one value */
  const pv_expression *improve; /* instead of those: what each solution must satisfy against the one before; or NULL */
  bool *hidden_tasks;           /* for each task, whether `output` leaves it out; NULL if it leaves out none */
  /* Either array may be NULL. A value, a start or an end may be PV_NOT_GIVEN, and a mode -1. `present` is true unless
   * the hint says otherwise. None of it need be right. */
  pv_solution hint;
  uint32_t measures;            /* a bit for each that some expression has mentioned, from PV_OP_MAKESPAN on */
  bool is_open, is_approximate; /* it uses a constraint system; and one of that kind */
  bool assumes_bounds;          /* the reader made up a bound, so a search that runs out proves nothing */
  bool assumes_worst_objective; /* or only that one, so a search that runs out proves something if it has a solution */
  const struct pv_flat_outputs *flat_outputs; /* what FlatZinc asks to see; NULL for any other format */
  bool is_relaxed;     /* lowering leaves out the capacities and setups of renewable resources: see relaxation.h */
  bool may_lack_tasks; /* and yet name measures, since it is to become a plan */
  const struct pv_situation *situation; /* NULL unless it is a plan's: see situation.h */
  int64_t settled[PV_MEASURE_COUNT];    /* what the past of a plan adds to each measure */
  pv_strategy strategy;
  PV_VECTOR(pv_phase) phases;
  pv_restart_rule restart_rule; /* for PV_STRATEGY_DEPTH_FIRST with learning */
  pv_options options;
} pv_model;

/* An empty model with the default options, or NULL. The budget, which may be NULL, must outlive it. */
pv_model *pv_model_new(pv_budget *budget);
void pv_model_free(pv_model *model);

static inline bool pv_model_mentions(const pv_model *model, pv_op measure) {
  return model->measures >> pv_measure_index(measure) & 1;
}

/* 0 where the resource lists none, or either family is 0. */
int64_t pv_setup_time(const pv_resource *resource, int32_t from, int32_t to);

/* A time by which some best schedule has ended, if there is any schedule: the latest release or break, plus all the
 * work, setups and lags. It saturates just past PV_JSON_MAX, and a reader refuses such a model. */
int64_t pv_model_horizon(const pv_model *model);

#endif
