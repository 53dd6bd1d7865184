/* Dividing what a solve has left into two halves that the problem has words for. */
#ifndef PV_SOLVING_DIVISION_H
#define PV_SOLVING_DIVISION_H

#include "engine/model/solving/glossary.h"
#include "engine/model/solving/prover.h"

/* Besides the solve's first constraints, each half has all that are `shared`, and then its own. */
typedef struct pv_division {
  PV_VECTOR(const char *) shared;
  const char *kept, *given;
  PV_VECTOR(const char *) lemmas; /* see confining.h; they hold in both */
} pv_division;

/* Between steps of a solve on one thread, whose opening `is_part`. It goes on with the kept half. Each solution that it
 * has yet to report is in one half or the other. Returns false if it cannot divide now. The words are in `memory`. It
 * may unwind, and then no further step may be taken. */
bool pv_divide_solve(pv_solver *solver, pv_memory *memory, pv_division *division);

/* balance.c. Where a learning prover, which is at rest, would do best to divide. It may return to its root. */
bool pv_balanced_branch(pv_prover *prover, const pv_glossary *glossary, pv_memory *memory, pv_branch *branch);
/* lemmas.c. The prover learns, and is at its root. */
void pv_word_lemmas(const pv_prover *prover, const pv_glossary *glossary, pv_memory *memory, pv_division *division);

#endif
