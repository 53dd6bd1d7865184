/* Problems whose solve waits for a client. */
#ifndef PV_PROTOCOL_STEERING_H
#define PV_PROTOCOL_STEERING_H

#include "engine/model/model.h"
#include "protocol/error.h"

/* Whether it is `guided` or `on_demand`. */
bool pv_is_steered(const pv_model *model);
/* For a solve that nobody can answer: refuses a steered problem, and ends the message with `advice`. */
bool pv_check_unattended(const pv_model *model, const char *advice, pv_error *error);

#endif
