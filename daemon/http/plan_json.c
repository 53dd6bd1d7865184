#include "daemon/http/plan_json.h"

#include "daemon/http/job_json.h"
#include "daemon/http/reply.h"
#include "daemon/support/wall_clock.h"

#include <string.h>

static bool has_control_character(const char *name) {
  for (const unsigned char *at = (const unsigned char *)name; *at; at++)
    if (*at < 0x20 || *at == 0x7f || (*at == 0xc2 && at[1] < 0xa0))
      return true;
  return false;
}

static bool read_name(const char *text, plan_name *name, pv_error *error) {
  if (strlen(text) >= sizeof name->text)
    return pv_refuse(error, 400, "a plan's name has at most %zu bytes", sizeof name->text - 1);
  memcpy(name->text, text, strlen(text) + 1);
  pv_repair_utf8(name->text);
  if (strcmp(name->text, text) != 0 || has_control_character(text))
    return pv_refuse(error, 400, "a plan's name is UTF-8 text, percent-encoded, with no control characters");
  if (strcmp(text, ".") == 0 || strcmp(text, "..") == 0)
    return pv_refuse(error, 400, "a plan cannot be called \"%s\", which clients take for a folder", text);
  return true;
}

bool plan_visit(plan_visitor *visitor, exchange *request, void (*notify)(void *context), void *context) {
  plan_name name;
  pv_error error;
  *visitor = (plan_visitor){.notify = notify, .context = context};
  if (!read_name(request->id, &name, &error))
    reply_error(request, &error);
  else if (!plan_enter(visitor, request->service, request->owner, &name))
    reply_out_of_memory(request);
  return visitor->plan != NULL;
}

typedef struct condition_reading {
  exchange *request;
  condition *out;
} condition_reading;

static const char *keep_header(exchange *request, const char *name) {
  const char *value = exchange_header(request, name);
  return value ? pv_keep_text(&request->memory, value, strlen(value)) : NULL;
}

static void keep_condition(void *context) {
  const condition_reading *reading = context;
  reading->out->if_match = keep_header(reading->request, MHD_HTTP_HEADER_IF_MATCH);
  reading->out->if_none_match = keep_header(reading->request, MHD_HTTP_HEADER_IF_NONE_MATCH);
}

bool plan_read_condition(exchange *request, condition *out) {
  if (pv_memory_try(keep_condition, &(condition_reading){request, out}))
    return true;
  reply_out_of_memory(request);
  return false;
}

/* Leaves the object open. */
static void write_record(pv_text *out, const revision_record *record, bool has_result) {
  pv_text_add(out, "{\"name\":");
  pv_text_quoted(out, record->name.text);
  pv_text_format(
      out, ",\"revision\":%lld,\"state\":\"%s\",\"created_at\":\"%s\",\"result_revision\":", (long long)record->number,
      job_state_names[record->solve.state], timestamp_of(record->solve.created_at).text);
  if (has_result)
    pv_text_integer(out, record->result_revision);
  else
    pv_text_add(out, "null");
}

static void write_solution(pv_text *out, const held_revision *revision) {
  pv_plan_write_solution(out, revision->content, blob_slice(revision->record.solve.solution));
}

static void write_result(pv_text *out, const held_revision *answered, bool is_minimal) {
  static const char key[] = "\"solution\":", none[] = "null";
  const char *summary = answered->record.solve.summary->text.at, *gap = strstr(summary, key);
  if (gap && answered->record.solve.solution && !is_minimal) {
    pv_text_append(out, summary, (size_t)(gap - summary) + strlen(key));
    write_solution(out, answered);
    summary = gap + strlen(key);
    summary += strnlen(summary, strlen(none));
  }
  pv_text_add(out, summary);
}

static void write_plan(pv_text *out, const void *subject) {
  const plan_reply *self = subject;
  const held_revision *shown = &self->view.shown, *answered = view_answered(&self->view);
  write_record(out, &shown->record, answered->content != NULL);
  if (self->is_dry_run)
    pv_text_add(out, ",\"dry_run\":true");
  if (self->is_minimal) {
    pv_text_format(out, ",\"now\":%lld", (long long)shown->record.now);
  } else {
    pv_plan_write_members(out, shown->content);
    pv_text_add(out, ",\"last_solution\":");
    write_solution(out, shown);
  }
  pv_text_add(out, ",\"result\":");
  if (answered->content)
    write_result(out, answered, self->is_minimal);
  else
    pv_text_add(out, "null");
  pv_text_add(out, "}");
}

static void add_location(exchange *request, const plan_name *name) {
  static const char unreserved[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~";
  char location[sizeof "/v1/plans/" + sizeof name->text * 3] = "/v1/plans/";
  size_t length = strlen(location);
  for (const char *at = name->text; *at; at++)
    length += (size_t)snprintf(location + length, sizeof location - length, strchr(unreserved, *at) ? "%c" : "%%%02X",
                               (unsigned char)*at);
  reply_add_header(request, MHD_HTTP_HEADER_LOCATION, location);
}

static void send_plan(void *context) {
  plan_reply *self = context;
  exchange *request = self->exchange;
  entity_tag tag = tag_of(&self->view.shown.record);
  if (job_send(request, self->status, self->json)) {
    reply_add_header(request, MHD_HTTP_HEADER_ETAG, tag.text);
    if (self->status == MHD_HTTP_CREATED)
      add_location(request, &self->view.shown.record.name);
    if (self->is_minimal)
      reply_add_header(request, "Preference-Applied", "return=minimal");
  }
  view_clear(&self->view);
  exchange_drop(request);
}

static lane_outcome write_off_loop(void *context, double until) {
  (void)until;
  plan_reply *self = context;
  self->json = blob_write(write_plan, self);
  mailbox_post(&self->exchange->service->mailbox, &self->message, send_plan, self);
  return LANE_END;
}

plan_reply plan_reply_to(exchange *request) {
  const char *preference = exchange_header(request, "Prefer");
  return (plan_reply){
      .exchange = request, .status = MHD_HTTP_OK, .is_minimal = preference && strcasestr(preference, "return=minimal")};
}

void plan_reply_send(plan_reply *self) {
  exchange *request = self->exchange;
  if (request->is_gone)
    return;
  exchange_hold(request);
  if (self->is_minimal) {
    self->json = blob_write(write_plan, self);
    send_plan(self);
  } else {
    view_offload(request->service, request->owner, view_size(&self->view), &self->lane, write_off_loop, self);
  }
}

/* A cursor is the last name in hexadecimal, so that it can go into a query as it is. */
static void write_page(pv_text *out, const void *subject) {
  const store_request *listing = subject;
  pv_text_add(out, "{\"plans\":[");
  for (int32_t p = 0; p < listing->plan.count; p++) {
    const revision_record *record = &listing->plan.found[p].record;
    pv_slice summary = blob_slice(record->solve.summary);
    pv_text_add(out, p ? "," : "");
    write_record(out, record, summary.length > 0);
    pv_text_format(out, ",\"now\":%lld,", (long long)record->now);
    pv_text_add(out, summary.length ? summary.at + 1 : "\"status\":null,\"objective\":null");
    pv_text_add(out, "}");
  }
  if (!listing->page.cursor) {
    pv_text_add(out, "],\"next\":null}");
    return;
  }
  pv_text_add(out, "],\"next\":\"");
  for (const char *at = listing->plan.found[listing->plan.count - 1].record.name.text; *at; at++)
    pv_text_format(out, "%02x", (unsigned char)*at);
  pv_text_add(out, "\"}");
}

void plan_reply_page(exchange *request, const store_request *listing) {
  job_send(request, MHD_HTTP_OK, blob_write(write_page, listing));
}

void plan_reply_failure(exchange *request, store_status status) {
  pv_error error;
  view_refuse(&error, status, request->id);
  reply_error(request, &error);
}
