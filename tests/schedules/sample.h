/* Small scheduling problems, and what they mean. Nothing here uses the engine's model, checker or measures. */
#ifndef PV_TESTS_SCHEDULES_SAMPLE_H
#define PV_TESTS_SCHEDULES_SAMPLE_H

#include "engine/model/model.h"
#include "engine/support/text.h"

enum { TASKS = 11, RESOURCES = 3, MODES = 3, FAMILIES = 3, BREAKS = 2, LINKS = 8, TERMS = 3, SUMS = 3, CHOICES = 3 };
/* No task of a sample without deadlines needs more time than this after the padding. */
enum { LONG_ENOUGH = 110 };
enum { NONE = -1000 };

typedef struct sample_resource {
  int capacity, break_count;
  bool is_budget, has_setups;
  int breaks[BREAKS][2];
  int setups[FAMILIES + 1][FAMILIES + 1]; /* family 0 is none */
} sample_resource;

typedef struct sample_task {
  int mode_count, durations[MODES], uses[MODES][RESOURCES];
  int release, deadline, due, weight, family, hinted_start; /* the deadline, due and hint may be NONE */
  int hinted_mode;
  int impossible_modes; /* after the others, it lists so many that ask too much */
  bool optional, pausable;
} sample_task;

typedef struct sample_link {
  int before, after, min_lag, max_lag; /* the last may be NONE */
  bool from_start, to_end;
} sample_link;

/* The first five never fall as a task is added or moves later. */
typedef enum {
  MAKESPAN,
  TOTAL_COMPLETION,
  TOTAL_TARDINESS,
  MAX_TARDINESS,
  TARDY_TASKS,
  TOTAL_EARLINESS,
  TOTAL_SETUP,
  MOVED_TASKS,
  TOTAL_SHIFT,
  PRESENT,
  START,
  END,
  DURATION,
  MODE,
  VARIABLE, /* from 0 to CHOICES - 1 */
  QUANTITIES
} quantity;

typedef struct sample_sum {
  int count;
  struct {
    quantity what;
    int task, factor;
  } terms[TERMS];
  enum { AT_MOST, AT_LEAST, EQUAL, NOT_ABOVE } relation; /* of a constraint. The last holds where it is undefined */
  int64_t limit;
  bool maximize; /* of an objective */
} sample_sum;

typedef struct sample {
  int task_count, resource_count, link_count, constraint_count, objective_count;
  int padding;    /* so many fixed tasks of length 1 come first on every machine */
  bool is_paired; /* the padding uses no machine after all */
  bool is_open;   /* it has no deadlines or constraints, and minimises one measure */
  int64_t scale;  /* the document multiplies all times by this, and all amounts but those of machines */
  sample_resource resources[RESOURCES];
  sample_task tasks[TASKS];
  sample_link links[LINKS];
  sample_sum constraints[SUMS], objectives[SUMS];
} sample;

typedef struct timetable {
  struct {
    bool present;
    int mode;
    int64_t start, end;
  } tasks[TASKS];
  int64_t variable;
} timetable;

typedef enum { MIXED, PADDED, LARGER, OPEN, SCALED, SHOP, PROJECT } flavour;

/* generator.c */
sample make_sample(flavour kind, uint64_t seed);

/* document.c */
void write_sample(const sample *problem, pv_text *text);
/* From JSON with single quotes. */
pv_model *read_document(const char *text);

/* enumeration.c */
/* Returns false where it is undefined. */
bool evaluate_sum(const sample *problem, const timetable *plan, const sample_sum *sum, int64_t *value);
/* Whether it is a solution. If so, gives each objective, negated where it is maximised. */
bool score_timetable(const sample *problem, const timetable *plan, int64_t costs[SUMS]);
int compare_costs(const sample *problem, const int64_t *one, const int64_t *other);

typedef enum { NO_SOLUTION, SOLVED, TOO_MANY } enumerated;
enumerated enumerate_sample(const sample *problem, int64_t best[SUMS]);

#endif
