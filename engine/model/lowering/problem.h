/* A whole model, lowered into a space. */
#ifndef PV_LOWERING_PROBLEM_H
#define PV_LOWERING_PROBLEM_H

#include "engine/model/check.h"
#include "engine/model/lowering/addends.h"
#include "engine/model/lowering/schedule.h"

/* It serves for the space's clones too. */
typedef struct pv_problem {
  const pv_model *model;
  pv_schedule schedule;
  pv_var *variables;                      /* for each of a solution's values */
  pv_var goals[PV_MAX_OBJECTIVES];        /* the objectives, negated where they are maximised */
  pv_addends addends;                     /* of the first goal */
  pv_var **phase_variables;               /* for each of the model's phases */
  int32_t first_auxiliary, end_auxiliary; /* the space's variables that the constraints have added */
  bool overflowed;                        /* a value was too large to hold, so the space says nothing about the model */
} pv_problem;

/* Posts the model into a new space, and keeps the result in `memory`. Returns false if the space's limits stopped it
 * halfway. */
bool pv_lower_problem(pv_problem *problem, const pv_model *model, pv_space *space, pv_memory *memory);

/* Posts the declarations and constraints of `part->model`, which adds them to a problem that the space already holds.
 * The part's `variables` are that problem's, with room for the new. Returns false as above. */
bool pv_lower_addition(pv_problem *part, const pv_schedule *schedule, pv_space *space);

/* Gives a search the model's objectives, phases and hint, and tells it what to branch on. */
void pv_direct_search(const pv_problem *problem, pv_search *search);
/* Draws a search toward a solution, which may be partial. */
void pv_aim_at_solution(const pv_problem *problem, pv_search *search, const pv_solution *solution);
/* From a solved space. */
void pv_read_solved_space(const pv_problem *problem, const pv_space *space, pv_solution *solution);

#endif
