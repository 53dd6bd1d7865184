/* One search in several processes. Its subproblems, the parts, are each searched by a solver of their own. One more
 * solver, the hub, searches nothing: it hears what they find, checks it, keeps the limits, and gives the events.
 *
 * All that passes between them is text that stores keep, so every later version reads it. Call these between steps.
 * Those with an error never unwind, and the others may. */
#ifndef PV_PROTOCOL_PARTS_H
#define PV_PROTOCOL_PARTS_H

#include "engine/model/language/catalogue.h"
#include "engine/model/solver.h"
#include "protocol/encoding.h"
#include "protocol/error.h"

/* Whether its `nodes` option is above 1, and it is a problem whose search can be shared so. */
bool pv_wants_nodes(const pv_model *model);

typedef struct pv_part pv_part;

/* Searches the model under `constraints`, a JSON array in the problem's language, or with none the whole. It takes one
 * thread, and no limit but those on memory and solutions. It may change the model, which is for it alone and outlives
 * it. `number` varies its seed. NULL, with the error set, if it cannot: 413 for lack of memory. */
pv_part *pv_part_new(pv_model *model, const pv_catalogue *catalogue, pv_slice constraints, int64_t number,
                     pv_budget *budget, pv_error *error);
void pv_part_free(pv_part *part);

/* Works until about `until`, or until it has appended some hundred kilobytes. It appends whole lines of findings, and
 * of those without a solution a few in a second at most. Returns false once the part is to be closed; if it has then
 * not been searched to the end, the findings say so. */
bool pv_part_work(pv_part *part, double until, pv_text *findings);
/* Appends the findings that close a part which cannot be searched at all, and so fail its job with that cause. */
void pv_part_write_failure(pv_text *findings, const char *cause);
/* Appends its bound, if that has risen since it last did. Like a closing, it rests on the findings so far. Once the
 * part has worked after a split, its bound is not one for the half that it gave away. */
bool pv_part_write_bound(pv_part *part, pv_text *bound);
/* Takes up what pv_hub_write_best has written. */
void pv_part_hear_best(pv_part *part, pv_slice best);
/* Divides what it has left, and appends all the constraints of each half. It goes on with `kept`. Every wanted solution
 * of the part is in one of the two, or in its findings so far. `given` also has the best of what it has learnt, which
 * may be a megabyte. Returns false, with nothing appended or changed, if it cannot be divided now or has not yet
 * worked long enough for that to pay. */
bool pv_part_split(pv_part *part, pv_text *kept, pv_text *given);

/* Makes a solver the hub, before its first step and after any resuming. Its steps then return NULL at once when it has
 * no event. It must hear all findings from the first, and reports no solution twice, however often one comes. */
void pv_hub_begin(pv_solver *solver);
/* After its first step. Hears lines from `*offset` on and moves that past them. It stops early where a step has to
 * report a solution first. Findings that are damaged or wrong make the solve fail. */
void pv_hub_hear(pv_solver *solver, const pv_model *model, pv_slice findings, size_t *offset);
/* Once it has heard all findings up to some moment: the bounds of the parts that were open then, empty where one had
 * none. With no part left, the solve comes to its end. */
void pv_hub_hear_parts(pv_solver *solver, const pv_model *model, const pv_slice *bounds, int32_t count);
/* Whether it has work of its own, which is to explain that there is no solution. Steps should then follow at once. */
bool pv_hub_is_busy(const pv_solver *solver);
/* Appends the result's solution, for the parts of an optimisation to improve on. Returns false if there is no such. */
bool pv_hub_write_best(const pv_solver *solver, const pv_model *model, pv_text *best);

#endif
