/* A scheduling model while a text format's reader fills it.
 *
 * Nothing is allocated for a count that the file claims, only for items that it holds. */
#ifndef PV_PROTOCOL_FORMATS_DRAFT_H
#define PV_PROTOCOL_FORMATS_DRAFT_H

#include "engine/model/model.h"
#include "protocol/formats/tokens.h"

/* Start from `(pv_draft){.tokens = tokens, .model = model}`. */
typedef struct pv_draft {
  pv_tokens *tokens;
  pv_model *model;
  PV_VECTOR(pv_use) uses;   /* of the mode that is being read */
  PV_VECTOR(pv_mode) modes; /* of the task that is being read */
  int64_t work;             /* the longest duration of each task, and the lags, so far */
  int64_t longest;          /* among `modes` */
} pv_draft;

/* Moves to the first token. Refuses an empty file, JSON, and a file that has lost its line breaks. `content` is as in
 * "a job shop". */
bool pv_open_draft(pv_draft *draft, const char *content);
/* Refuses anything after `last`, and puts the precedences in the order that a document would give them. */
bool pv_close_draft(pv_draft *draft, const char *last);

/* An id that lives as long as the model. */
const char *pv_draft_id(pv_draft *draft, const char *prefix, const char *separator, int64_t number);

/* Takes the numbers of jobs and machines. */
bool pv_take_shop_size(pv_draft *draft, int64_t *jobs, int64_t *machines);
void pv_draft_machines(pv_draft *draft, int64_t first, int64_t count);
/* Takes a duration, and adds a mode that holds one machine for it. */
bool pv_take_machine_mode(pv_draft *draft, int64_t machine);
/* Adds a job's next task, with the modes that were read, or refuses it if the model is full. */
bool pv_draft_operation(pv_draft *draft, const char *job, int64_t position);

/* Takes a duration and a demand for each resource, and adds that mode. */
bool pv_take_project_mode(pv_draft *draft, int64_t resources);
/* Takes a line of capacities, and adds those resources. */
bool pv_take_capacities(pv_draft *draft, int64_t renewable, int64_t budgets);
/* Adds a task that has no modes yet, or refuses it likewise. */
bool pv_draft_activity(pv_draft *draft, int64_t number);
/* Gives the task the modes that were read. */
void pv_draft_modes(pv_draft *draft, int32_t task);
/* Moves to the line of an activity, and takes its number. `section` is as in "successors". */
bool pv_take_activity(pv_draft *draft, int64_t number, const char *section);
/* Takes a successor of the newest task, among activities numbered from `first` to `last`, and adds the precedence. */
bool pv_take_successor(pv_draft *draft, int64_t first, int64_t last);
/* Refuses a time that takes the horizon past what a document can hold. */
bool pv_draft_time(pv_draft *draft, int64_t time);

#endif
