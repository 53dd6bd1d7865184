/* A plan's times, as a planner types and reads them. */
#ifndef PV_CLI_PLAN_TIMES_H
#define PV_CLI_PLAN_TIMES_H

#include "engine/model/model.h"
#include "engine/support/text.h"

#include <jansson.h>

typedef struct plan_time {
  pv_wall_clock clock; /* its unit is 0 if the plan has none */
  int64_t now;
} plan_time;

plan_time time_of_plan(const json_t *plan);
/* Appends a number, or with a clock a date and a time of day. */
void add_time(pv_text *out, const plan_time *time, int64_t point);
/* Returns the time for a change, as a number or as RFC 3339 text, and sets `point` to its number. "+N" counts from
 * `base`. If it is no time, this complains and returns NULL. */
json_t *read_time(const plan_time *time, const char *text, int64_t base, int64_t *point);

#endif
