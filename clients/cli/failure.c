#include "clients/cli/failure.h"

#include "clients/cli/output.h"

#include <string.h>

static void read_problem_details(http_request *request, const json_t *problem) {
  pv_error *error = &request->error;
  pv_refuse(error, request->status, "%s", string_at(problem, "detail"));
  error->has_pointer = json_is_string(json_object_get(problem, "pointer"));
  snprintf(error->pointer, sizeof error->pointer, "%s", string_at(problem, "pointer"));
  error->line = json_integer_value(json_object_get(problem, "line"));
  error->column = json_integer_value(json_object_get(problem, "column"));
}

void explain_refusal(const remote_server *server, http_request *request) {
  pv_error *error = &request->error;
  int status = request->status;
  /* 502 and 504 are a proxy's words for a daemon that is away. */
  request->fault = status >= 502 && status <= 504 ? FAULT_PASSING : FAULT_LASTING;
  json_t *problem = json_loadb(request->body.at, request->body.length, 0, NULL);
  if (status == 401 && server->token)
    pv_refuse(error, status, "%s does not accept the token from %s", server->label, server->token_origin);
  else if (status == 401)
    pv_refuse(error, status, "%s needs a token: give --token-file or --token, or set PROVISO_TOKEN", server->label);
  else if (status < 400)
    pv_refuse(error, 0,
              "%s answered with a redirect (HTTP status %d), which is not followed; give the daemon's own URL",
              server->label, status);
  else if (*string_at(problem, "detail"))
    read_problem_details(request, problem);
  else
    pv_refuse(error, 0, "%s answered with HTTP status %d%s", server->label, status,
              request->fault == FAULT_PASSING ? "" : "; is it a Proviso daemon?");
  json_decref(problem);
}

static bool is_lasting(CURLcode code) {
  return code == CURLE_PEER_FAILED_VERIFICATION || code == CURLE_SSL_CACERT_BADFILE || code == CURLE_WRITE_ERROR ||
         code == CURLE_UNSUPPORTED_PROTOCOL || code == CURLE_WEIRD_SERVER_REPLY;
}

void explain_breakdown(const remote_server *server, http_request *request, const breakdown *what) {
  pv_error *error = &request->error;
  const char *label = server->label;
  request->fault = is_lasting(what->code) ? FAULT_LASTING : what->was_sent ? FAULT_PASSING : FAULT_UNREACHED;
  if (what->code == CURLE_COULDNT_CONNECT)
    pv_refuse(error, 0, "cannot reach %s: %s%s", label, what->cause ? strerror(what->cause) : what->reason,
              server->has_answered ? "" : ". Start provisod, or name another daemon with --server");
  else if (what->code == CURLE_SSL_CACERT_BADFILE && server->ca_file)
    pv_refuse(error, 0, "cannot read a PEM certificate from the CA file %s", server->ca_file);
  else if (what->code == CURLE_PEER_FAILED_VERIFICATION && server->ca_file)
    pv_refuse(error, 0, "cannot trust %s with the CA file %s: %s", label, server->ca_file, what->reason);
  else if (what->code == CURLE_PEER_FAILED_VERIFICATION || what->code == CURLE_SSL_CACERT_BADFILE)
    pv_refuse(error, 0, "cannot trust %s: %s. If its certificate is private, give --ca-file or set PROVISO_CA_FILE",
              label, what->reason);
  else if (what->code == CURLE_OPERATION_TIMEDOUT && what->was_sent)
    pv_refuse(error, 0, "%s was silent for %g s (--idle-timeout)", label, server->idle_seconds);
  else if (server->has_answered)
    pv_refuse(error, 0, "%s %s: %s", what->was_sent ? "lost the connection to" : "cannot reach", label, what->reason);
  else if (what->code == CURLE_SSL_CONNECT_ERROR)
    pv_refuse(error, 0, "cannot start TLS with %s: %s (without --tls-cert, a daemon is at http://)", label,
              what->reason);
  else if (what->was_sent)
    pv_refuse(error, 0, "no answer from %s: %s%s", label, what->reason,
              server->secure ? "" : " (with --tls-cert, a daemon is at https://)");
  else
    pv_refuse(error, 0, "cannot reach %s: %s", label, what->reason);
}
