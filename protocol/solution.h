/* Reads a solution back from JSON, to check it against its problem. */
#ifndef PV_PROTOCOL_SOLUTION_H
#define PV_PROTOCOL_SOLUTION_H

#include "engine/model/check.h"
#include "protocol/error.h"

/* Reads a bare solution, or the one in a result, an event or a job, into `memory`. It must have every variable and
 * task of the model and no other; whether it keeps the rules is for pv_check_solution to say. Never unwinds. */
bool pv_read_solution(const pv_model *model, const char *bytes, size_t length, pv_memory *memory, pv_solution *solution,
                      pv_error *error);

/* The same, and also gives the objective that the document claims: a count of 0 if it claims none. */
bool pv_read_scored_solution(const pv_model *model, const char *bytes, size_t length, pv_memory *memory,
                             pv_solution *solution, pv_score *claimed, pv_error *error);

/* An objective of a constraint system is claimed as a number, or NaN for null, and has 0 in the score. */
typedef struct pv_claim {
  pv_score score;
  double numbers[PV_MAX_OBJECTIVES];
} pv_claim;

bool pv_read_claimed_solution(const pv_model *model, const char *bytes, size_t length, pv_memory *memory,
                              pv_solution *solution, pv_claim *claimed, pv_error *error);

#endif
