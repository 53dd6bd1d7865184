/* The setups between tasks that have begun. Those of the distant past are added up again only if it changes. */
#include "engine/support/integers.h"
#include "protocol/plan/draft.h"

#include <stdlib.h>
#include <string.h>

typedef struct visit {
  const pv_plan_entry *task;
  const char *family;
  int32_t family_number, resource;
} visit;

typedef PV_VECTOR(visit) visits;

/* Reported tasks may overlap, and then the one that ends last leaves the resource set up for its family. */
static int compare_visits(const void *left, const void *right) {
  const pv_plan_entry *a = ((const visit *)left)->task;
  const pv_plan_entry *b = ((const visit *)right)->task;
  if (a->end != b->end)
    return a->end < b->end ? -1 : 1;
  return (a->order > b->order) - (a->order < b->order);
}

static bool is_before(int64_t end, int64_t time) {
  return pv_is_set(end) && end < time;
}

static bool still_holds(const pv_plan_draft *draft, const pv_old_setups *old) {
  if (draft->setups_changed || !old->last || old->resource_count != draft->model->resources.count)
    return false;
  for (int32_t t = 0; t < draft->tasks.all.count; t++) {
    const pv_item *task = draft->tasks.all.at[t];
    if (task->is_touched && (is_before(task->former_end, old->before) || is_before(task->entry.end, old->before)))
      return false;
  }
  return true;
}

static int32_t family_number(const pv_plan_draft *draft, const char *family) {
  return family ? 1 + pv_names_find(&draft->model_reader.families, family) : 0;
}

static visits list_visits(pv_plan_draft *draft, int64_t from) {
  const pv_model *model = draft->model;
  visits all = {0};
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_plan_entry *entry = &draft->tasks.present.at[t]->entry;
    const pv_task *task = &model->tasks.at[t];
    if (entry->end < from || entry->end == entry->start)
      continue;
    const pv_mode *mode = &task->modes[entry->mode];
    const char *family = task->family ? model->families.at[task->family - 1] : NULL;
    for (int32_t u = 0; u < mode->use_count; u++)
      if (mode->uses[u].amount > 0 && model->resources.at[mode->uses[u].resource].setup_count > 0)
        PV_PUSH(&draft->scratch, all, (visit){entry, family, task->family, mode->uses[u].resource});
  }
  for (int32_t c = 0; draft->basis && c < draft->basis->chapters.count; c++) {
    const pv_volume *chapter = draft->basis->chapters.at[c];
    int32_t number = 0;
    for (int32_t v = 0; !draft->is_open[c] && chapter->latest_end >= from && v < chapter->visits.count; v++) {
      const pv_visit *past = &chapter->visits.at[v];
      if (v == 0 || past[-1].task != past->task)
        number = family_number(draft, past->family);
      int32_t r = pv_names_find(&draft->model_reader.resources, past->resource);
      if (past->task->end >= from && r >= 0 && model->resources.at[r].setup_count > 0)
        PV_PUSH(&draft->scratch, all, (visit){past->task, past->family, number, r});
    }
  }
  if (all.count > 0)
    qsort(all.at, (size_t)all.count, sizeof(visit), compare_visits);
  return all;
}

static void add_visit(const pv_plan_draft *draft, pv_old_setups *sums, const visit *next) {
  pv_last_visit *last = &sums->last[next->resource];
  int64_t time = pv_setup_time(&draft->model->resources.at[next->resource], last->family_number, next->family_number);
  sums->total = pv_least(sums->total + time, PV_MAX_VALUE + 1);
  *last = (pv_last_visit){next->task->id, next->family, next->family_number};
}

static const char *copy_text(pv_memory *memory, const char *text) {
  return text ? pv_keep_text(memory, text, strlen(text)) : NULL;
}

static pv_old_setups copy_sums(pv_memory *memory, pv_old_setups sums) {
  pv_last_visit *last = pv_keep(memory, (size_t)sums.resource_count, sizeof *last);
  for (int32_t r = 0; sums.last && r < sums.resource_count; r++)
    last[r] = (pv_last_visit){copy_text(memory, sums.last[r].id), copy_text(memory, sums.last[r].family), 0};
  sums.last = last;
  return sums;
}

/* Reports mostly concern recent tasks, so the newest chapter does not count as distant. */
static int64_t end_of_distant_past(const pv_plan_draft *draft, int64_t so_far) {
  for (int32_t c = 0; draft->basis && c < draft->basis->chapters.count - 1; c++)
    so_far = pv_most(so_far, draft->basis->chapters.at[c]->latest_end);
  return so_far;
}

void pv_settle_setups(pv_plan_draft *draft) {
  const pv_model *model = draft->model;
  bool has_setups = false;
  for (int32_t r = 0; r < model->resources.count; r++)
    has_setups |= model->resources.at[r].setup_count > 0;
  draft->header.setups = 0;
  if (!has_setups)
    return;
  pv_old_setups sums = {.resource_count = model->resources.count};
  if (draft->basis && still_holds(draft, &draft->basis->old_setups))
    sums = draft->basis->old_setups;
  sums = copy_sums(&draft->scratch, sums);
  for (int32_t r = 0; r < sums.resource_count; r++)
    sums.last[r].family_number = family_number(draft, sums.last[r].family);
  visits all = list_visits(draft, sums.before);
  sums.before = end_of_distant_past(draft, sums.before);
  int32_t v = 0;
  for (; v < all.count && all.at[v].task->end < sums.before; v++)
    add_visit(draft, &sums, &all.at[v]);
  draft->made->old_setups = copy_sums(&draft->made->memory, sums);
  for (; v < all.count; v++)
    add_visit(draft, &sums, &all.at[v]);
  draft->header.setups = sums.total;
  draft->last_visits = sums.last;
}

void pv_keep_last_visits(pv_plan_draft *draft) {
  for (int32_t r = 0; draft->last_visits && r < draft->model->resources.count; r++) {
    pv_item *task = pv_fetch_task(draft, draft->last_visits[r].id);
    if (task)
      task->is_needed = true;
  }
}
