#include "daemon/plans/view.h"

held_revision revision_copy(const held_revision *self) {
  return (held_revision){revision_record_copy(&self->record), self->content ? pv_plan_hold(self->content) : NULL};
}

void revision_clear(held_revision *self) {
  job_record_clear(&self->record.solve);
  pv_plan_drop(self->content);
  *self = (held_revision){0};
}

plan_view view_copy(const plan_view *self) {
  return (plan_view){revision_copy(&self->shown), revision_copy(&self->earlier)};
}

void view_clear(plan_view *self) {
  revision_clear(&self->shown);
  revision_clear(&self->earlier);
}

const held_revision *view_answered(const plan_view *self) {
  return self->shown.record.result_revision == self->shown.record.number ? &self->shown : &self->earlier;
}

pv_plan_basis view_basis(const plan_view *self) {
  return (pv_plan_basis){self->shown.content, blob_slice(self->shown.record.solve.solution)};
}

size_t view_size(const plan_view *self) {
  const pv_plan *content = self->shown.content;
  size_t bytes = pv_plan_head(content).length;
  for (int32_t c = 0; c < pv_plan_chapter_count(content); c++)
    bytes += pv_plan_chapter(content, c).bytes.length;
  return bytes;
}

void view_offload(service *backend, account *owner, size_t bytes, lane *added,
                  lane_outcome (*work)(void *context, double until), void *context) {
  bool is_large = bytes > LARGE_PLAN;
  pool_add(is_large ? &backend->reader : &backend->workers, added,
           (lane_rank){.share = is_large ? &owner->reading : &owner->solving}, work, context);
}

bool view_refuse(pv_error *error, store_status status, const char *name) {
  if (status == STORE_NOT_FOUND)
    return pv_refuse(error, 404, "there is no plan \"%s\"", name);
  if (status == STORE_STALE)
    return pv_refuse(error, 409, "another daemon has changed the plan meanwhile; read it and try again");
  if (status == STORE_FULL)
    return pv_refuse(error, 507,
                     "the store has no room: its disk is full (--data). The plan is as it was; deleting old jobs or "
                     "plans makes room");
  return pv_refuse(error, 503, "the store cannot be used now; the daemon's log says why");
}
