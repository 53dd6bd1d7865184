/* Solves that run on a daemon. */
#ifndef PV_CLI_FOLLOW_H
#define PV_CLI_FOLLOW_H

#include "clients/cli/server.h"

exit_status solve_on_server(remote_server *server);

#endif
