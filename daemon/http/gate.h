/* Lets requests in: finds out whose they are, by the tokens or by the rules for a daemon that has none, and holds each
 * owner to its part of --max-connections. */
#ifndef PV_DAEMON_HTTP_GATE_H
#define PV_DAEMON_HTTP_GATE_H

#include "daemon/http/exchange.h"

/* Reads --tokens, if it is given, into a zeroed list. Logs why it fails. */
bool gate_load_tokens(token_list *tokens, const flags *settings);
void gate_warn_of_short_tokens(const token_list *tokens);
/* Has the owners share the limits if the tokens have several names. */
void gate_share(service *backend, const token_list *tokens);
/* Reads the file again, and ends the requests of tokens that are gone. A bad file changes nothing. */
void gate_reload_tokens(server *self);

/* Sets the request's owner, or refuses it. */
bool gate_admit(exchange *request, const char *method, const char *path);

#endif
