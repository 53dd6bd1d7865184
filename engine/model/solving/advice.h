/* Putting a branching suggestion into the problem's own words. */
#ifndef PV_SOLVING_ADVICE_H
#define PV_SOLVING_ADVICE_H

#include "engine/model/lowering/problem.h"
#include "engine/model/solver.h"
#include "engine/support/text.h"

/* As the text of an expression has it. `item` counts only for an array. */
void pv_write_variable_name(pv_text *text, const pv_declaration *declaration, int32_t item);
/* Fills all but the id, with text from `memory`. Returns false if the problem has no words for it. */
bool pv_word_offer(const pv_problem *problem, const pv_space *space, const pv_offer *offer, pv_memory *memory,
                   pv_advice *advice);
/* A branch that the problem has words for. Returns false if all its variables and tasks are fixed. */
bool pv_nameable_branch(const pv_problem *problem, const pv_space *space, pv_branch *branch);

#endif
