/* libmicrohttpd's calls for a request: its first line, its head, each part of its body, its end, and again after each
 * resumption. */
#ifndef PV_DAEMON_HTTP_REQUEST_H
#define PV_DAEMON_HTTP_REQUEST_H

#include "daemon/http/exchange.h"

void *request_announce(void *context, const char *target, struct MHD_Connection *connection);
enum MHD_Result request_handle(void *context, struct MHD_Connection *connection, const char *path, const char *method,
                               const char *version, const char *upload, size_t *upload_length, void **slot);
void request_complete(void *context, struct MHD_Connection *connection, void **slot,
                      enum MHD_RequestTerminationCode code);

#endif
