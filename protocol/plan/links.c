/* A draft's precedences: those that are listed, and those that a task's `after` gives. */
#include "engine/support/integers.h"
#include "protocol/json/sections.h"
#include "protocol/plan/draft.h"

#include <string.h>

/* Any id has one, even if no task has that id yet. */
static int32_t number_of(pv_plan_draft *draft, const char *id) {
  int32_t known = pv_names_add(&draft->linked_ids, &draft->scratch, id);
  return known < 0 ? draft->linked_ids.list.count - 1 : known;
}

/* It is valid until the next call. */
static pv_task_pair *pair_of(pv_plan_draft *draft, const char *before, int32_t after) {
  pv_tuple key = {.first = number_of(draft, before), .second = after};
  int32_t place = pv_table_get(&draft->pair_places, key);
  if (!place) {
    PV_PUSH(&draft->scratch, draft->pairs, (pv_task_pair){.listed_by = {-1, -1, -1, -1}, .after_by = -1});
    place = draft->pairs.count;
    pv_table_put(&draft->pair_places, &draft->scratch, key, place);
  }
  return &draft->pairs.at[place - 1];
}

static int type_of(const json_t *link) {
  const char *name = json_string_value(json_object_get(link, "type"));
  for (const pv_choice *type = pv_precedence_types; name && type->name; type++)
    if (strcmp(type->name, name) == 0)
      return type->meaning;
  return PV_END_TO_START;
}

pv_item *pv_add_link(pv_plan_draft *draft, pv_plan_entry entry, json_t *json, int32_t change) {
  pv_item *link = pv_keep(&draft->scratch, 1, sizeof *link);
  *link = (pv_item){.entry = entry, .json = json, .changed_by = change};
  PV_PUSH(&draft->scratch, draft->links, link);
  if (draft->is_batch && entry.id && entry.after) {
    int32_t *listed_by = &pair_of(draft, entry.id, number_of(draft, entry.after))->listed_by[type_of(json)];
    *listed_by = (int32_t)pv_most(*listed_by, change);
  }
  return link;
}

void pv_note_after(pv_plan_draft *draft, pv_item *task, int32_t change) {
  const json_t *after = json_object_get(task->json, "after");
  task->after_by = change;
  if (!draft->is_batch || json_array_size(after) == 0)
    return;
  int32_t own = number_of(draft, task->entry.id);
  for (size_t i = 0; i < json_array_size(after); i++)
    if (json_is_string(json_array_get(after, i)))
      pair_of(draft, json_string_value(json_array_get(after, i)), own)->after_by = change;
}

static int32_t removal_of(const pv_plan_draft *draft, const char *id) {
  int32_t number = pv_names_find(&draft->tasks.ids, id);
  return number < 0 ? 0 : draft->tasks.all.at[number]->removed_by;
}

/* Whether a precedence that this change made is still there, unless the later task has been removed since. */
static bool has_lasted(pv_plan_draft *draft, const char *before, int32_t after, int type, int32_t change) {
  return change >= pair_of(draft, before, after)->removed_by[type] && change >= removal_of(draft, before);
}

bool pv_part_tasks(pv_plan_draft *draft, const pv_item *before, const pv_item *after, int type) {
  int32_t later = number_of(draft, after->entry.id);
  pv_task_pair *pair = pair_of(draft, before->entry.id, later);
  bool found = false;
  for (int each = 0; each < PV_LINK_TYPES; each++) {
    if (type >= 0 && each != type)
      continue;
    int32_t newest = pair->listed_by[each];
    if (each == PV_END_TO_START && pair->after_by == after->after_by)
      newest = (int32_t)pv_most(newest, pair->after_by);
    found |= newest >= after->removed_by && has_lasted(draft, before->entry.id, later, each, newest);
    pair->removed_by[each] = draft->changes.count;
  }
  return found;
}

/* A fault is refused here, while the entries still have the places that the change gave them. */
static bool tidy_after(pv_plan_draft *draft, pv_item *task) {
  const json_t *after = json_object_get(task->json, "after");
  if (json_array_size(after) == 0)
    return true;
  json_t *left = json_array();
  int32_t own = number_of(draft, task->entry.id);
  for (size_t i = 0; i < json_array_size(after); i++) {
    json_t *id = json_array_get(after, i);
    const char *before = json_string_value(id);
    if (before && !has_lasted(draft, before, own, PV_END_TO_START, task->after_by))
      continue;
    json_array_append(left, id);
    if ((!task->after_by && pv_has_begun(task)) || pv_fetch_task(draft, before) || !task->after_by)
      continue;
    pv_item *unknown = NULL;
    pv_point_at_change(draft, task->after_by);
    pv_enter_key(&draft->reader, "after");
    pv_enter_index(&draft->reader, i);
    return pv_expect_task(draft, id, &unknown);
  }
  if (json_array_size(left) < json_array_size(after)) {
    json_object_set_new(task->json, "after", left);
    task->entry.text.length = 0;
  }
  return true;
}

static bool is_waiting(const pv_plan_draft *draft, const char *id) {
  const pv_item *task = pv_find_item(&draft->tasks, id);
  return task && !pv_has_begun(task);
}

static void tidy_link(pv_plan_draft *draft, pv_item *link) {
  const pv_plan_entry *entry = &link->entry;
  if (!entry->id || !entry->after)
    return;
  if (link->changed_by < removal_of(draft, entry->after) ||
      !has_lasted(draft, entry->id, number_of(draft, entry->after), type_of(link->json), link->changed_by)) {
    link->json = NULL;
  } else if (link->changed_by || is_waiting(draft, entry->id) || is_waiting(draft, entry->after)) {
    pv_fetch_task(draft, entry->id);
    pv_fetch_task(draft, entry->after);
  }
}

/* The lists grow as chapters open, but only by what needs no tidying: every chapter that names a task that was removed,
 * parted or made to wait is open before they are walked. */
bool pv_tidy_links(pv_plan_draft *draft) {
  for (int32_t t = 0; t < draft->tasks.all.count; t++) {
    const pv_item *task = draft->tasks.all.at[t];
    if (task->removed_by || (task->is_touched && !pv_has_begun(task)))
      pv_open_mentions(draft, task->entry.id);
  }
  for (int32_t t = 0; t < draft->tasks.all.count; t++) {
    pv_item *task = draft->tasks.all.at[t];
    if (task->json && !tidy_after(draft, task))
      return false;
  }
  for (int32_t p = 0; p < draft->links.count; p++)
    tidy_link(draft, draft->links.at[p]);
  return true;
}
