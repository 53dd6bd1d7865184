/* Reads an object in the shape of a result's solution: one to check, or a hint. */
#ifndef PV_PROTOCOL_JSON_ASSIGNMENT_H
#define PV_PROTOCOL_JSON_ASSIGNMENT_H

#include "engine/kernel/sink.h"
#include "engine/model/checking/worktime.h"
#include "protocol/json/reader.h"

typedef struct pv_assignment {
  const pv_model *model; /* whose names the reader knows */
  pv_memory *memory;     /* for the solution's arrays */
  pv_solution *solution;
  bool is_hint;         /* it may leave anything out, as model.h describes */
  pv_worktime worktime; /* set by the reader */
  pv_sink sink;         /* likewise. The values share its numbers */
} pv_assignment;

bool pv_read_assignment(pv_reader *reader, json_t *value, pv_assignment *assignment);
/* Reads an open variable, or a whole array of them, from a stored solution. The assignment's sink must be set. */
bool pv_read_open_variable(pv_reader *reader, json_t *value, pv_assignment *assignment, const pv_declaration *declared);

#endif
