#include "daemon/nodes/hub.h"

#include "protocol/parts.h"

#include <stdlib.h>

/* So often the solver looks at its clock. It gathers after so many ticks without a notice, since none comes while the
 * store is away, and is cut off if the store is silent for as many. */
enum { TICK_MILLISECONDS = 25, PATIENT_TICKS = 12 };

struct hub {
  /* The loop's. */
  cluster_node *node;
  run *run; /* NULL once it is closed */
  job_record job;
  int64_t nodes, threads, after;
  bool is_asking, is_heard, is_due;
  int ticks; /* since it last asked */
  uv_timer_t timer;
  atomic_bool is_cut_off; /* which the lane reads */
  /* The lane's while it has the turn. */
  atomic_bool is_lanes_turn;
  sharing_request request;
  size_t offset;
  bool has_heard_parts;
  pv_slice *bounds;
  blob *best;            /* that the store has yet to get */
  int64_t best_solution; /* the count of solutions when it was written */
  message message;
};

static void free_hub(uv_handle_t *timer) {
  hub *self = timer->data;
  sharing_request_clear(&self->request);
  blob_drop(self->best);
  free(self->bounds);
  free(self);
}

static bool list_bounds(hub *self) {
  const sharing_request *answer = &self->request;
  free(self->bounds);
  self->bounds = calloc((size_t)answer->count + 1, sizeof *self->bounds);
  for (int32_t p = 0; self->bounds && p < answer->count; p++)
    self->bounds[p] = blob_slice(answer->parts[p].bound);
  return self->bounds != NULL;
}

static void on_gathered(void *context) {
  hub *self = context;
  self->node->service->errands--;
  self->is_asking = false;
  if (!self->run) {
    uv_close((uv_handle_t *)&self->timer, free_hub);
  } else if (self->request.status != STORE_OK || !list_bounds(self)) {
    atomic_store(&self->is_cut_off, true);
  } else {
    atomic_store(&self->is_cut_off, false);
    blob_drop(self->best);
    self->best = NULL;
    self->after = self->request.search.after;
    self->is_due |= !self->request.search.is_current;
    self->offset = 0;
    self->has_heard_parts = false;
    self->is_heard = true;
    atomic_store(&self->is_lanes_turn, true);
    run_wake(self->run);
  }
}

void hub_gather(hub *self) {
  self->is_due = self->is_asking || self->is_heard;
  if (self->is_due || self->node->service->stopping)
    return;
  self->is_asking = true;
  self->ticks = 0;
  sharing_request_clear(&self->request);
  self->request = (sharing_request){
      .job = self->job,
      .search = {.nodes = self->nodes, .threads = self->threads, .after = self->after, .best = blob_hold(self->best)}};
  node_share(self->node, &self->request, SHARE_GATHER, on_gathered, self);
}

static void on_heard(void *context) {
  hub *self = context;
  self->is_heard = false;
  if (self->is_due || self->best)
    hub_gather(self);
}

static void write_best(hub *self, const pv_solver *solver, const pv_model *model) {
  int64_t count = pv_solver_result(solver)->solution_count;
  if (count == self->best_solution)
    return;
  self->best_solution = count;
  if (pv_hub_write_best(solver, model, blob_text(&self->best)))
    return;
  blob_drop(self->best);
  self->best = NULL;
}

bool hub_feed(hub *self, pv_solver *solver, const pv_model *model) {
  if (!atomic_load(&self->is_lanes_turn))
    return false;
  pv_slice findings = blob_slice(self->request.bytes);
  if (self->offset < findings.length) {
    pv_hub_hear(solver, model, findings, &self->offset);
    return true;
  }
  if (self->request.search.is_current && !self->has_heard_parts) {
    self->has_heard_parts = true;
    pv_hub_hear_parts(solver, model, self->bounds, self->request.count);
    return true;
  }
  write_best(self, solver, model);
  atomic_store(&self->is_lanes_turn, false);
  mailbox_post(&self->node->service->mailbox, &self->message, on_heard, self);
  return false;
}

static void tick(uv_timer_t *timer) {
  hub *self = timer->data;
  run_wake(self->run);
  if (++self->ticks < PATIENT_TICKS)
    return;
  self->ticks = 0;
  if (self->is_asking)
    atomic_store(&self->is_cut_off, true);
  else
    hub_gather(self);
}

bool hub_is_cut_off(const hub *self) {
  return self && atomic_load(&self->is_cut_off);
}

hub *hub_open(cluster_node *holder, run *subject, job_record job) {
  hub *self = calloc(1, sizeof *self);
  if (!self)
    return NULL;
  const pv_options *options = &run_model(subject)->options;
  self->node = holder;
  self->run = subject;
  self->job = job;
  self->nodes = options->nodes;
  self->threads = options->threads;
  holder->hubs++;
  uv_timer_init(holder->service->loop, &self->timer);
  self->timer.data = self;
  uv_timer_start(&self->timer, tick, TICK_MILLISECONDS, TICK_MILLISECONDS);
  run_become_hub(subject, self);
  hub_gather(self);
  return self;
}

void hub_close(hub *self) {
  if (!self)
    return;
  self->node->hubs--;
  self->run = NULL;
  uv_timer_stop(&self->timer);
  if (!self->is_asking)
    uv_close((uv_handle_t *)&self->timer, free_hub);
}
