/* Reading and writing the plan that the call names. Each function complains when it fails, and then sets no plan. */
#ifndef PV_CLI_PLAN_ACCESS_H
#define PV_CLI_PLAN_ACCESS_H

#include "clients/cli/retry.h"

/* The plan's path, and then `rest`. */
pv_text plan_path(remote_server *server, const char *rest);
json_int_t integer_at(const json_t *object, const char *key);
/* Whether its solve is queued or running. */
bool is_solving(const json_t *plan);
/* `what` names the flag or the operand. */
bool read_revision(const char *what, const char *text, json_int_t *revision);

/* As server_send, for a request that is safe to repeat while the daemon is away. */
bool send_patiently(remote_server *server, http_request *request);
/* Revision 0 is the newest. */
exit_status fetch_plan(remote_server *server, json_int_t revision, json_t **plan);
/* The newest revision, once its solve has ended or Ctrl-C has ended the wait. */
exit_status await_plan(remote_server *server, json_t **plan);

#endif
