/* provisod: starts the service and the server, runs the loop until a signal, and stops them in order. */
#include "daemon/http/listener.h"
#include "daemon/http/server.h"
#include "daemon/support/log.h"
#include "engine/support/clock.h"
#include "protocol/problem.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>

enum { EXIT_USAGE = 2, STOP_SIGNALS = 2, SETTLING_MILLISECONDS = 2 };

/* How long clients get to read their last events. */
static const double GRACE_SECONDS = 2;

typedef struct program {
  uv_loop_t loop;
  service service;
  server server;
  uv_signal_t signals[STOP_SIGNALS];
  uv_timer_t settling;
  double end_of_grace;
} program;

/* Closing the last handles ends the loop. */
static void settle(uv_timer_t *timer) {
  program *self = timer->data;
  bool is_quiet = LIST_EMPTY(&self->server.exchanges);
  if (self->server.daemon && (is_quiet || pv_now() >= self->end_of_grace))
    server_close(&self->server);
  if (!is_quiet || self->service.queue.length > 0)
    return;
  service_close(&self->service);
  uv_close((uv_handle_t *)timer, NULL);
}

static void on_signal(uv_signal_t *handle, int number) {
  program *self = handle->data;
  if (self->service.stopping) {
    self->end_of_grace = 0;
    return;
  }
  log_event(LOG_INFO, "stopping", NULL, "stopping on %s", number == SIGINT ? "SIGINT" : "SIGTERM");
  service_stop(&self->service);
  self->end_of_grace = pv_now() + GRACE_SECONDS;
  uv_timer_init(&self->loop, &self->settling);
  self->settling.data = self;
  uv_timer_start(&self->settling, settle, SETTLING_MILLISECONDS, SETTLING_MILLISECONDS);
}

static void catch_signals(program *self) {
  static const int numbers[STOP_SIGNALS] = {SIGTERM, SIGINT};
  for (int s = 0; s < STOP_SIGNALS; s++) {
    uv_signal_init(&self->loop, &self->signals[s]);
    self->signals[s].data = self;
    uv_signal_start(&self->signals[s], on_signal, numbers[s]);
    uv_unref((uv_handle_t *)&self->signals[s]);
  }
}

static void allow_many_descriptors(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
    return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

static bool serve(program *self, const flags *settings, const listener *door) {
  if (!service_open(&self->service, settings, &self->loop))
    return false;
  if (!server_open(&self->server, &self->service, &self->loop, door->socket)) {
    log_line("cannot start the HTTP server");
    service_close(&self->service);
    return false;
  }
  catch_signals(self);
  log_start(settings->log_format, settings->log_level);
  log_event(LOG_INFO, "listening", LOG_FIELDS("url", door->url, "data", settings->data, "version", PV_VERSION),
            "listening on %s", door->url);
  uv_run(&self->loop, UV_RUN_DEFAULT);
  for (int s = 0; s < STOP_SIGNALS; s++)
    uv_close((uv_handle_t *)&self->signals[s], NULL);
  return true;
}

static int start(const flags *settings) {
  listener door;
  if (!listener_resolve(&door, settings->listen))
    return EXIT_USAGE;
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN); /* a limit on files' size is a full disk */
  allow_many_descriptors();
  pv_protocol_start();
  program self = {0};
  if (!listener_open(&door) || uv_loop_init(&self.loop) != 0)
    return EXIT_FAILURE;
  bool has_served = serve(&self, settings, &door);
  uv_run(&self.loop, UV_RUN_DEFAULT);
  uv_loop_close(&self.loop);
  log_stop();
  return has_served ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int count, char **arguments) {
  flags settings;
  flags_outcome outcome = flags_read(&settings, count, arguments);
  int status = outcome == FLAGS_ANSWERED ? EXIT_SUCCESS : EXIT_USAGE;
  if (outcome == FLAGS_READ)
    status = start(&settings);
  pv_memory_clear(&settings.memory);
  return status;
}
