/* provisod: starts the service and the server, runs the loop until a signal, and stops them in order. */
#include "daemon/http/gate.h"
#include "daemon/http/listener.h"
#include "daemon/nodes/node.h"
#include "daemon/notify.h"
#include "daemon/support/log.h"
#include "engine/support/clock.h"
#include "protocol/problem.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

enum { EXIT_USAGE = 2, SIGNALS = 3, SETTLING_MILLISECONDS = 2 };

/* How long clients get to read their last events. */
static const double GRACE_SECONDS = 2;

typedef struct program {
  uv_loop_t loop;
  service service;
  server server;
  listener door;
  token_list tokens;
  tls_identity identity;
  int64_t wanted_connections; /* before they were fitted to the limit on descriptors */
  uv_signal_t signals[SIGNALS];
  uv_timer_t settling;
  double end_of_grace;
} program;

/* Closing the last handles ends the loop. */
static void settle(uv_timer_t *timer) {
  program *self = timer->data;
  bool is_quiet = LIST_EMPTY(&self->server.exchanges);
  if (self->server.daemon && (is_quiet || pv_now() >= self->end_of_grace))
    server_close(&self->server);
  if (!is_quiet || !service_is_idle(&self->service))
    return;
  service_close(&self->service);
  uv_close((uv_handle_t *)timer, NULL);
}

static void on_signal(uv_signal_t *handle, int number) {
  program *self = handle->data;
  if (number == SIGHUP) {
    gate_reload_tokens(&self->server);
    return;
  }
  if (self->service.stopping) {
    self->end_of_grace = 0;
    return;
  }
  log_event(LOG_INFO, "stopping", NULL, "stopping on %s", number == SIGINT ? "SIGINT" : "SIGTERM");
  notify_supervisor("STOPPING=1");
  service_stop(&self->service);
  self->end_of_grace = pv_now() + GRACE_SECONDS;
  uv_timer_init(&self->loop, &self->settling);
  self->settling.data = self;
  uv_timer_start(&self->settling, settle, SETTLING_MILLISECONDS, SETTLING_MILLISECONDS);
}

static void catch_signals(program *self) {
  static const int numbers[SIGNALS] = {SIGTERM, SIGINT, SIGHUP};
  for (int s = 0; s < SIGNALS; s++) {
    uv_signal_init(&self->loop, &self->signals[s]);
    self->signals[s].data = self;
    uv_signal_start(&self->signals[s], on_signal, numbers[s]);
    uv_unref((uv_handle_t *)&self->signals[s]);
  }
}

/* Closing a handle brings back the signal's default, which for SIGHUP is to die. */
static void release_signals(program *self) {
  sigset_t hangup;
  sigemptyset(&hangup);
  sigaddset(&hangup, SIGHUP);
  pthread_sigmask(SIG_BLOCK, &hangup, NULL);
  for (int s = 0; s < SIGNALS; s++)
    uv_close((uv_handle_t *)&self->signals[s], NULL);
  signal(SIGHUP, SIG_IGN);
}

static void fit_connections(program *self, flags *settings) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
  self->wanted_connections = settings->max_connections;
  if (settings->max_connections > crowd_capacity())
    settings->max_connections = crowd_capacity();
}

static void warn_of_settings(const program *self, const flags *settings) {
  gate_warn_of_short_tokens(&self->tokens);
  if (!settings->tls_cert && !listener_is_loopback(&self->door))
    log_event(LOG_WARNING, "no_tls", NULL,
              "tokens and problems cross the network unencrypted; give --tls-cert and --tls-key");
  if (settings->max_connections < self->wanted_connections)
    log_event(LOG_WARNING, "few_descriptors", NULL,
              "--max-connections is %lld, not %lld, to fit the limit on open files (ulimit -n, LimitNOFILE)",
              (long long)settings->max_connections, (long long)self->wanted_connections);
}

static bool serve(program *self, const flags *settings) {
  if (!service_open(&self->service, settings, &self->loop))
    return false;
  if (!server_open(&self->server, &self->service, self->door.socket, &self->tokens, &self->identity)) {
    log_line("cannot start the HTTP server");
    service_close(&self->service);
    return false;
  }
  catch_signals(self);
  log_event(LOG_INFO, "listening",
            LOG_FIELDS("url", self->door.url, "data", settings->data, "version", PV_VERSION, "node",
                       self->service.node ? self->service.node->id.text : NULL),
            "listening on %s", self->door.url);
  warn_of_settings(self, settings);
  notify_supervisor("READY=1");
  uv_run(&self->loop, UV_RUN_DEFAULT);
  release_signals(self);
  return true;
}

static int start(program *self, flags *settings) {
  if (!listener_resolve(&self->door, settings) || !gate_load_tokens(&self->tokens, settings) ||
      !tls_load(&self->identity, settings))
    return EXIT_USAGE;
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN); /* a limit on files' size is a full disk */
  fit_connections(self, settings);
  pv_protocol_start();
  if (!listener_open(&self->door) || uv_loop_init(&self->loop) != 0)
    return EXIT_FAILURE;
  log_start(settings->log_format, settings->log_level);
  bool has_served = serve(self, settings);
  uv_run(&self->loop, UV_RUN_DEFAULT);
  uv_loop_close(&self->loop);
  log_stop();
  return has_served ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int copy_store(const flags *settings) {
  int64_t jobs = 0, plans = 0;
  pv_error error;
  if (!settings->store) {
    log_line("--copy-store needs --store, the database to copy into");
    return EXIT_USAGE;
  }
  signal(SIGPIPE, SIG_IGN);
  if (!store_copy(settings->data, settings->store, &jobs, &plans, &error)) {
    log_line("%s", error.detail);
    return EXIT_FAILURE;
  }
  printf("Copied %lld job%s and %lld plan%s.\n", (long long)jobs, jobs == 1 ? "" : "s", (long long)plans,
         plans == 1 ? "" : "s");
  return EXIT_SUCCESS;
}

int main(int count, char **arguments) {
  signal(SIGHUP, SIG_IGN);
  program self = {0};
  flags settings;
  flags_outcome outcome = flags_read(&settings, count, arguments);
  int status = outcome == FLAGS_ANSWERED ? EXIT_SUCCESS : EXIT_USAGE;
  if (outcome == FLAGS_READ)
    status = settings.copies_store ? copy_store(&settings) : start(&self, &settings);
  tokens_clear(&self.tokens);
  pv_memory_clear(&self.identity.memory);
  pv_memory_clear(&settings.memory);
  return status;
}
