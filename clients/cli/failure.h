/* Why a request failed, in words that say what to do, and whether trying again may help. */
#ifndef PV_CLI_FAILURE_H
#define PV_CLI_FAILURE_H

#include "clients/cli/server.h"

/* A request that got no whole answer. */
typedef struct breakdown {
  CURLcode code;
  const char *reason; /* libcurl's words */
  int cause;          /* an errno, or 0 */
  bool was_sent;
} breakdown;

/* Both set the request's error and fault. */
void explain_refusal(const remote_server *server, http_request *request);
void explain_breakdown(const remote_server *server, http_request *request, const breakdown *what);

#endif
