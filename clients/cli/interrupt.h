/* Ctrl-C, and SIGTERM alike: the first asks for the best so far, and the second ends the process. */
#ifndef PV_CLI_INTERRUPT_H
#define PV_CLI_INTERRUPT_H

#include "engine/model/solver.h"

/* From now on the first signal is noted, and cancels the solver unless that is NULL. */
void catch_interrupts(pv_solver *solver);
bool was_interrupted(void);
/* The same, as a flag to watch. */
const atomic_bool *interrupt_flag(void);
/* Forgets any signal, and lets the next one end the process. */
void release_interrupts(void);

#endif
