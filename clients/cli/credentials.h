/* What a request carries or trusts: the token, the CA file and the idempotency key. Each function complains when it
 * fails, and none prints a token. */
#ifndef PV_CLI_CREDENTIALS_H
#define PV_CLI_CREDENTIALS_H

#include "clients/cli/server.h"

/* Sets the server's token and CA file from the flags or the environment. Its URL must be set. */
bool read_credentials(remote_server *server);
/* The user's key, or else a random one. NULL if the user's will not do. */
const char *choose_idempotency_key(invocation *call);

#endif
