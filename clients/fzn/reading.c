#include "clients/fzn/reading.h"

#include "clients/cli/command.h"
#include "engine/support/integers.h"

#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

/* However short the limit, a file of ordinary size is read whole, so that a fault in it is always reported. */
enum { LEAST_MILLISECONDS = 5000 };

static void give_up(int number) {
  static const char status[] = "=====UNKNOWN=====\n";
  (void)number;
  _exit(write(STDOUT_FILENO, status, sizeof status - 1) < 0 ? STATUS_ERROR : STATUS_OK);
}

static void set_alarm(int64_t milliseconds) {
  struct itimerval timer = {.it_value = {.tv_sec = milliseconds / 1000, .tv_usec = milliseconds % 1000 * 1000}};
  setitimer(ITIMER_REAL, &timer, NULL);
}

void begin_reading(int64_t milliseconds) {
  struct sigaction action = {.sa_handler = give_up};
  sigfillset(&action.sa_mask);
  sigaction(SIGALRM, &action, NULL);
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  if (milliseconds)
    set_alarm(pv_most(milliseconds, LEAST_MILLISECONDS));
}

void end_reading(void) {
  set_alarm(0);
}
