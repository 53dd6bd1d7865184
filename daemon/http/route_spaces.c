/* The routes under /v1/spaces. Each is one errand, which holds the exchange until it is done. */
#include "daemon/http/posting.h"
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"
#include "daemon/spaces/errand.h"
#include "daemon/support/fields.h"

enum { LARGEST_MERGE = 4096 }; /* it is read on the loop */

typedef struct merging {
  const space_registry *registry;
  const account *owner;
  held_space *from;
} merging;

/* The request goes on as if it had posted the space's document as a job. */
static void submit_document(exchange *request, errand *task) {
  blob_drop(request->body);
  request->body = blob_hold(task->answer);
  request->on_leave = NULL;
  exchange_clear_state(request);
  route_submit_job(request);
}

static void on_done(void *context) {
  exchange *request = context;
  errand *task = request->state;
  if (!task->has_succeeded) {
    reply_error(request, &task->error);
  } else if (task->kind == ERRAND_CREATE || task->kind == ERRAND_CLONE) {
    char location[sizeof "/v1/spaces/" + sizeof(job_id)];
    snprintf(location, sizeof location, "/v1/spaces/%s", task->space->id.text);
    reply_blob(request, MHD_HTTP_CREATED, task->answer);
    reply_add_header(request, MHD_HTTP_HEADER_LOCATION, location);
  } else if (task->kind == ERRAND_DELETE) {
    reply_no_content(request);
  } else if (task->kind != ERRAND_DOCUMENT) {
    reply_blob(request, MHD_HTTP_OK, task->answer);
  } else if (!request->is_gone) {
    submit_document(request, task);
  }
  exchange_drop(request);
}

static void on_leave(exchange *request) {
  errand_cancel(request->state);
}

static void clear(void *state) {
  errand *task = state;
  blob_drop(task->answer);
}

static bool read_from(pv_reader *reader, json_t *value, void *target) {
  merging *self = target;
  const char *id = NULL;
  return pv_read_text(reader, value, &id) &&
         ((self->from = registry_find(self->registry, self->owner, id, reader->error)) ||
          fields_blame(reader->error, "/from"));
}

static space_allowance allowance_in(const service *backend) {
  return (space_allowance){service_allowance(backend, backend->flags->max_spaces),
                           (size_t)service_allowance(backend, (int64_t)megabytes(backend->flags->space_memory_mb))};
}

/* Spaces are billed in arrears, so it is the next request that finds the account overdrawn. */
static bool can_afford(errand *task) {
  const pv_budget *budget = &task->owner->budget;
  if (task->kind == ERRAND_READ || task->kind == ERRAND_DELETE || atomic_load(&budget->used) < budget->limit)
    return true;
  return pv_refuse(
      &task->error, MHD_HTTP_SERVICE_UNAVAILABLE,
      "this owner's jobs and spaces take all the memory that it may have (--total-memory-mb, --owner-share)");
}

static bool choose_spaces(exchange *request, errand *task) {
  static const pv_key merge_keys[] = {{"from", .read = read_from, .required = true}, {0}};
  space_registry *registry = &request->service->spaces;
  if (task->kind != ERRAND_CREATE &&
      !(task->space = registry_find(registry, request->owner, request->id, &task->error)))
    return false;
  if (task->kind == ERRAND_MERGE) {
    merging merge = {.registry = registry, .owner = request->owner};
    bool is_read = fields_read(request->body, LARGEST_MERGE, merge_keys, &merge, &task->error);
    task->from = merge.from;
    return is_read;
  }
  if (task->kind == ERRAND_CREATE || task->kind == ERRAND_CLONE) {
    task->from = task->space;
    task->space = registry_add(registry, request->owner, allowance_in(request->service), &task->error);
  }
  return task->space != NULL;
}

static void run_errand(exchange *request, errand_kind kind) {
  errand *task = exchange_state(request, sizeof *task, clear);
  if (!task)
    return;
  *task = (errand){.kind = kind, .owner = request->owner, .body = request->body, .done = on_done, .context = request};
  task->is_shared = request->service->is_shared;
  if (!can_afford(task) || !choose_spaces(request, task)) {
    reply_error(request, &task->error);
    return;
  }
  if (kind == ERRAND_CREATE)
    posting_read_parameters(request, &task->source);
  request->on_leave = on_leave;
  exchange_hold(request);
  errand_start(task, &request->service->spaces);
}

void route_create_space(exchange *request) {
  run_errand(request, ERRAND_CREATE);
}

void route_read_space(exchange *request) {
  run_errand(request, ERRAND_READ);
}

void route_delete_space(exchange *request) {
  run_errand(request, ERRAND_DELETE);
}

void route_tell_space(exchange *request) {
  run_errand(request, ERRAND_TELL);
}

void route_ask_space(exchange *request) {
  run_errand(request, ERRAND_ASK);
}

void route_clone_space(exchange *request) {
  run_errand(request, ERRAND_CLONE);
}

void route_commit_space(exchange *request) {
  run_errand(request, ERRAND_COMMIT);
}

void route_merge_space(exchange *request) {
  run_errand(request, ERRAND_MERGE);
}

void route_solve_space(exchange *request) {
  run_errand(request, ERRAND_DOCUMENT);
}
