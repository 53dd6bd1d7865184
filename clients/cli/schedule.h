/* A solution's tasks, in order of time. */
#ifndef PV_CLI_SCHEDULE_H
#define PV_CLI_SCHEDULE_H

#include "engine/model/model.h"
#include "engine/support/text.h"

#include <jansson.h>

typedef struct scheduled_task {
  const char *id;
  const pv_task *task; /* NULL without the model */
  const pv_mode *mode; /* NULL then too, or if it is absent */
  pv_placement placement;
  const char *start_at, *end_at; /* "" without a clock */
  int64_t lateness;              /* 0 unless it ends after it is due */
  int32_t position;
} scheduled_task;

/* Absent tasks come last. It points into the JSON and the model. */
typedef struct task_schedule {
  const pv_model *model; /* or NULL */
  scheduled_task *at;
  int32_t count;
} task_schedule;

task_schedule read_schedule(pv_memory *memory, json_t *tasks, const pv_model *model);

/* As a table, with a timeline if there is room for one on a terminal this wide. */
void add_schedule(pv_text *out, const task_schedule *schedule, int width);

#endif
