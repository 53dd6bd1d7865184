/* A part's insides. */
#ifndef PV_PROTOCOL_PARTS_STATE_H
#define PV_PROTOCOL_PARTS_STATE_H

#include "engine/model/lowering/confining.h"
#include "protocol/parts.h"

struct pv_part {
  const pv_model *model;
  pv_solver *solver;
  pv_memory memory;
  PV_VECTOR(const char *) words; /* of the constraints that it began with */
  pv_confinement confinement;
  pv_solution heard;
  pv_score known;        /* the best objective that the hub has, or will have from the findings so far */
  pv_score bound;        /* as last written */
  pv_statistics counted; /* likewise */
  double counted_at;
  double worked, set_up; /* seconds: in all, and before it began to search */
  double divided_at;     /* by `worked` */
  double patience;       /* scales the work that must come before a split */
  bool is_closed;
  bool is_spoilt; /* memory ran out where its solver cannot go on */
};

/* constraints.c */

/* Reads them into `words` and `confinement`. It may unwind. */
bool pv_read_part_constraints(pv_part *part, pv_model *model, const pv_catalogue *catalogue, pv_slice text,
                              pv_error *error);
/* Whether it is the first part, or one that has kept a half at each split since. */
bool pv_is_first_heir(const pv_part *part);

#endif
