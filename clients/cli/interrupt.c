/* The signal handler, and the only global state: a handler has no context. */
#include "clients/cli/interrupt.h"

#include "engine/support/clock.h"

#include <signal.h>

/* timeout(1) signals the process and then its group. Signals this close together count as one. */
static const double echo_seconds = 0.1;

static pv_solver *_Atomic running;
static atomic_bool interrupted;
static _Atomic double interrupted_at;

static void on_signal(int number) {
  if (!atomic_exchange(&interrupted, true)) {
    interrupted_at = pv_now();
    pv_solver *solver = running;
    if (solver)
      pv_solver_cancel(solver);
  } else if (pv_now() - interrupted_at > echo_seconds) {
    signal(number, SIG_DFL);
    raise(number);
  }
}

void catch_interrupts(pv_solver *solver) {
  running = solver;
  struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
  sigemptyset(&action.sa_mask);
  sigaddset(&action.sa_mask, SIGINT);
  sigaddset(&action.sa_mask, SIGTERM);
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
}

bool was_interrupted(void) {
  return interrupted;
}

const atomic_bool *interrupt_flag(void) {
  return &interrupted;
}

void release_interrupts(void) {
  signal(SIGINT, SIG_DFL);
  signal(SIGTERM, SIG_DFL);
  interrupted = false;
}
