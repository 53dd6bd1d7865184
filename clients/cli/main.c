/* proviso: the command-line client. */
#include "clients/cli/command.h"
#include "clients/cli/output.h"

#include <signal.h>
#include <string.h>

static exit_status dispatch(invocation *call) {
  static const char version[] = "proviso " PV_VERSION "\n";
  if (call->flags[FLAG_VERSION])
    return print_bytes(version, strlen(version)) ? STATUS_OK : STATUS_ERROR;
  if (call->flags[FLAG_HELP] || !call->command || !call->command->run)
    return print_help(call);
  return call->command->run(call);
}

int main(int count, char **words) {
  signal(SIGPIPE, SIG_IGN); /* a closed pipe or socket is an error like any other */
  signal(SIGXFSZ, SIG_IGN);
  pv_protocol_start();
  invocation call = {0};
  exit_status status = parse_arguments(&call, words + (count > 0)) ? dispatch(&call) : STATUS_BAD_INPUT;
  pv_memory_clear(&call.memory);
  return (int)status;
}
