/* What the routes that take a problem have in common. */
#ifndef PV_DAEMON_HTTP_POSTING_H
#define PV_DAEMON_HTTP_POSTING_H

#include "daemon/http/exchange.h"
#include "daemon/jobs/intake.h"

/* Takes ?format, and the other parameters as options. */
void posting_read_parameters(exchange *request, pv_problem_source *source);
/* Starts an intake of the request's body and parameters. It holds the exchange for the caller, who has set the intake's
 * callback. */
void posting_start(exchange *request, intake *reading);
/* What to add to a refusal for a limit that owners share. */
const char *posting_share_note(const exchange *request);
void posting_refuse_full_queue(exchange *request);

#endif
