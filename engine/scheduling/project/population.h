/* A genetic search over activity lists, each child improved by backward and forward passes.
 *
 * It runs in epochs, each begun afresh, longer than the last and with more members. Members keep a distance from one
 * another, which shrinks to nothing over the epoch, so that the population converges just as its time runs out. */
#ifndef PV_SCHEDULING_POPULATION_H
#define PV_SCHEDULING_POPULATION_H

#include "engine/scheduling/project/decoder.h"

typedef struct pv_project_member {
  int32_t *orders[2]; /* for decoding in each direction */
  int32_t *places;    /* of each task in the first */
  int32_t *methods;
  pv_project_cost cost;
} pv_project_member;

typedef struct pv_population {
  pv_memory *memory;
  pv_decoder decoder;
  pv_project_plan best; /* decoded forward; its costs are INT64_MAX until there is one */
  pv_project_plan child;
  pv_project_member *members; /* the first `count` are alive */
  int32_t count, size, most_size;
  int32_t *rivals;            /* working space */
  int64_t born, epoch_length; /* in children */
  double spread;              /* the mean distance among the epoch's founders */
  bool is_decoding;
  pv_project_cost to_beat; /* the child goes through the passes again if they bring it below this */
} pv_population;

/* It allocates from `memory` as it grows. */
void pv_open_population(pv_population *population, const pv_project *project, uint64_t seed, pv_memory *memory);
/* Works until pv_decoder_work reaches the limit. Where it pauses makes no difference to what it finds. */
void pv_run_population(pv_population *population, int64_t work_limit);
/* Drops the child under way for a schedule from elsewhere, of which it reads the methods, starts and makespan. */
void pv_population_adopt(pv_population *population, const pv_project_plan *plan);

#endif
