/* One revision of a plan: a problem, the time, the pins, what has happened, and the schedule that it starts from.
 *
 * A revision never changes, so threads may share it. Tasks that are long past move into chapters, which later revisions
 * share, so that a change costs only as much as the work that is still ahead. None of these functions unwinds, except
 * those that write to a pv_text (see memory.h). */
#ifndef PV_PROTOCOL_PLAN_H
#define PV_PROTOCOL_PLAN_H

#include "protocol/encoding.h"
#include "protocol/problem.h"

typedef struct pv_plan pv_plan;

pv_plan *pv_plan_hold(pv_plan *plan);
/* It may be NULL. The budget that it was made with must outlive it, and every revision that came of it. */
void pv_plan_drop(pv_plan *plan);

/* What the next revision follows. */
typedef struct pv_plan_basis {
  const pv_plan *plan; /* NULL for a new plan */
  pv_slice solution;   /* the newest for its model, from pv_write_solution; empty if there is none */
} pv_plan_basis;

/* These two make the next revision, or return NULL with `error` set. The source's budget pays for it. Its bytes are a
 * problem in any format for the first, and a batch of changes for the second. */
pv_plan *pv_plan_put(pv_plan_basis basis, const pv_problem_source *source, pv_error *error);
pv_plan *pv_plan_change(pv_plan_basis basis, const pv_problem_source *source, pv_error *error);

/* The model to solve, which has a situation and does not depend on the plan's life. Only the source's catalogue,
 * budget, limits and settings are read. NULL, with `error` set, without memory or if a plugin has gone. */
pv_model *pv_plan_model(const pv_plan *plan, const pv_problem_source *source, pv_error *error);

int64_t pv_plan_now(const pv_plan *plan);

/* Storage. A revision is its head and its chapters, each of which is text that names its format's version. */
typedef struct pv_chapter {
  int64_t number; /* it rises, and through one plan's revisions always means the same bytes */
  pv_slice bytes;
} pv_chapter;

/* These are valid while the plan is held. Chapters are in the order of their numbers. */
pv_slice pv_plan_head(const pv_plan *plan);
int32_t pv_plan_chapter_count(const pv_plan *plan);
pv_chapter pv_plan_chapter(const pv_plan *plan, int32_t place);
/* Copies the bytes. NULL, with `error` set, without memory or if they are damaged. */
pv_plan *pv_plan_load(pv_slice head, const pv_chapter *chapters, int32_t count, pv_budget *budget, pv_error *error);

/* Appends a JSON object's members, each after a comma: "now", "problem", "pins" and "actuals". */
void pv_plan_write_members(pv_text *out, const pv_plan *plan);
/* Appends a solution of its model, from pv_write_solution, with the tasks that the model leaves out. For an empty one
 * it appends the schedule that the revision starts from, or null if there is none. */
void pv_plan_write_solution(pv_text *out, const pv_plan *plan, pv_slice solution);

#endif
