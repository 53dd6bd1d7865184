/* The changes that edit the problem. What they write is checked later, when the whole document is read. */
#include "protocol/json/sections.h"
#include "protocol/plan/draft.h"

/* Leaves the reader at the id. */
static json_t *enter_id(pv_reader *reader, const json_t *body) {
  json_t *id = json_object_get(body, "id");
  const char *text = NULL;
  if (!json_is_object(body))
    pv_reject_type(reader, body, "an object with an \"id\"");
  else if (!id)
    pv_reject(reader, "the key \"id\" is missing");
  if (!id)
    return NULL;
  pv_enter_key(reader, "id");
  return pv_read_text(reader, id, &text) ? id : NULL;
}

static void note_change(pv_plan_draft *draft, pv_item *item) {
  draft->changes.at[draft->changes.count - 1].earlier = item->changed_by;
  item->changed_by = draft->changes.count;
  item->entry.text.length = 0;
  item->is_touched = true;
}

static pv_item *add(pv_plan_draft *draft, json_t *body, bool is_task) {
  const char *id = json_string_value(enter_id(&draft->reader, body));
  const char *kind = is_task ? "task" : "resource";
  if (!id)
    return NULL;
  if (is_task ? pv_fetch_task(draft, id) : pv_find_item(&draft->resources, id)) {
    pv_reject(&draft->reader, "the plan already has a %s \"%.100s\"; to change it, use update_%s", kind, id, kind);
    return NULL;
  }
  pv_leave(&draft->reader);
  pv_item *item =
      pv_add_item(draft, is_task ? &draft->tasks : &draft->resources, pv_new_entry(draft, id), json_deep_copy(body));
  note_change(draft, item);
  return item;
}

/* RFC 7386. The patch's objects are copied, so that it stays as it was written. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by the parser's limit on depth */
static void merge(json_t *target, json_t *patch) {
  for (void *member = json_object_iter(patch); member; member = json_object_iter_next(patch, member)) {
    const char *key = json_object_iter_key(member);
    json_t *value = json_object_iter_value(member);
    if (json_is_null(value)) {
      json_object_del(target, key);
    } else if (!json_is_object(value)) {
      json_object_set(target, key, value);
    } else {
      if (!json_is_object(json_object_get(target, key)))
        json_object_set_new(target, key, json_object());
      merge(json_object_get(target, key), value);
    }
  }
}

static void patch_item(pv_plan_draft *draft, pv_item *item, json_t *patch) {
  int32_t first = draft->idle_nulls.count;
  for (void *member = json_object_iter(patch); member; member = json_object_iter_next(patch, member)) {
    const char *key = json_object_iter_key(member);
    const json_t *former = json_object_get(item->json, key);
    if (json_is_null(json_object_iter_value(member)) && (!former || json_is_null(former)))
      PV_PUSH(&draft->scratch, draft->idle_nulls, (pv_idle_null){item->json, key});
  }
  merge(item->json, patch);
  for (int32_t i = first; i < draft->idle_nulls.count; i++)
    json_object_set(item->json, draft->idle_nulls.at[i].key, json_null());
  note_change(draft, item);
}

bool pv_add_task(pv_reader *reader, json_t *value, void *target) {
  (void)reader;
  pv_plan_draft *draft = target;
  pv_item *task = add(draft, value, true);
  if (task)
    pv_note_after(draft, task, draft->changes.count);
  return task != NULL;
}

static json_t *copy_modes(const json_t *task) {
  static const char *const keys[] = {"modes", "duration", "uses"};
  json_t *copy = json_object();
  for (size_t k = 0; k < sizeof keys / sizeof *keys; k++)
    if (json_object_get(task, keys[k]))
      json_object_set(copy, keys[k], json_object_get(task, keys[k]));
  return copy;
}

bool pv_update_task(pv_reader *reader, json_t *value, void *target) {
  pv_plan_draft *draft = target;
  const json_t *id = enter_id(reader, value);
  pv_item *task = NULL;
  if (!id || !pv_expect_task(draft, id, &task))
    return false;
  pv_leave(reader);
  const json_t *modes = json_object_get(value, "modes");
  json_t *former = json_is_null(modes) || json_array_size(modes) > 0 ? copy_modes(task->json) : NULL;
  patch_item(draft, task, value);
  if (json_object_get(value, "after"))
    pv_note_after(draft, task, draft->changes.count);
  if (json_object_get(value, "release"))
    pv_follow_release(draft, task);
  pv_enter_key(reader, "modes");
  if (former && !pv_follow_modes(draft, task, former))
    return false;
  pv_leave(reader);
  return true;
}

bool pv_remove_task(pv_reader *reader, json_t *value, void *target) {
  (void)reader;
  pv_plan_draft *draft = target;
  pv_item *task = NULL;
  if (!pv_expect_task(draft, value, &task))
    return false;
  json_object_del(json_object_get(json_object_get(draft->frame, "hint"), "tasks"), task->entry.id);
  task->json = NULL;
  task->removed_by = draft->changes.count;
  task->is_touched = true;
  return true;
}

static pv_item *expect_resource(pv_plan_draft *draft, const json_t *id) {
  pv_spelling spelling = {0};
  if (!id || !pv_read_text(&draft->reader, id, &spelling.word))
    return NULL;
  pv_item *resource = pv_find_item(&draft->resources, spelling.word);
  if (resource)
    return resource;
  for (int32_t r = 0; r < draft->resources.all.count; r++)
    if (draft->resources.all.at[r]->json)
      pv_spelling_offer(&spelling, draft->resources.all.at[r]->entry.id);
  pv_reject(&draft->reader, "unknown resource \"%.100s\"%s", spelling.word, pv_spelling_advice(&spelling));
  return NULL;
}

bool pv_add_resource(pv_reader *reader, json_t *value, void *target) {
  (void)reader;
  pv_plan_draft *draft = target;
  draft->setups_changed = true;
  return add(draft, value, false) != NULL;
}

bool pv_update_resource(pv_reader *reader, json_t *value, void *target) {
  pv_plan_draft *draft = target;
  pv_item *resource = expect_resource(draft, enter_id(reader, value));
  if (!resource)
    return false;
  pv_leave(reader);
  patch_item(draft, resource, value);
  draft->setups_changed |= json_object_get(value, "setup") != NULL;
  return true;
}

bool pv_remove_resource(pv_reader *reader, json_t *value, void *target) {
  (void)reader;
  pv_plan_draft *draft = target;
  pv_item *resource = expect_resource(draft, value);
  if (!resource)
    return false;
  resource->json = NULL;
  resource->removed_by = draft->changes.count;
  draft->setups_changed = true;
  return true;
}

bool pv_add_precedence(pv_reader *reader, json_t *value, void *target) {
  (void)reader;
  pv_plan_draft *draft = target;
  pv_plan_entry entry = pv_new_entry(draft, json_string_value(json_object_get(value, "before")));
  entry.after = json_string_value(json_object_get(value, "after"));
  pv_add_link(draft, entry, value, draft->changes.count);
  return true;
}

typedef struct parting {
  pv_plan_draft *draft;
  pv_item *before, *after;
  int type;
} parting;

static bool read_before(pv_reader *reader, json_t *value, void *target) {
  (void)reader;
  parting *link = target;
  return pv_expect_task(link->draft, value, &link->before);
}

static bool read_after(pv_reader *reader, json_t *value, void *target) {
  (void)reader;
  parting *link = target;
  return pv_expect_task(link->draft, value, &link->after);
}

static bool read_type(pv_reader *reader, json_t *value, void *target) {
  return pv_read_choice(reader, value, pv_precedence_types, &((parting *)target)->type);
}

static const pv_key parting_keys[] = {
    {"before", .read = read_before, .required = true},
    {"after", .read = read_after, .required = true},
    {"type", .read = read_type},
    {0},
};

bool pv_remove_precedence(pv_reader *reader, json_t *value, void *target) {
  parting link = {.draft = target, .type = -1};
  return pv_read_object(reader, value, parting_keys, &link) &&
         (pv_part_tasks(link.draft, link.before, link.after, link.type) ||
          pv_reject(reader, "there is no precedence%s with \"%.100s\" before \"%.100s\"",
                    link.type < 0 ? "" : " of that type", link.before->entry.id, link.after->entry.id));
}

/* True unless the resource has been removed. */
static bool check_use(pv_plan_draft *draft, const char *resource, const char *task, bool has_ended) {
  int32_t r = pv_names_find(&draft->resources.ids, resource);
  if (r < 0 || draft->resources.all.at[r]->json)
    return true;
  pv_point_at_change(draft, draft->resources.all.at[r]->removed_by);
  return pv_reject(&draft->reader, "the resource \"%.100s\" cannot be removed while the task \"%.100s\" names it%s",
                   resource, task,
                   has_ended ? ", even though that task has ended; remove the task too, or give the resource a "
                               "capacity of 0"
                             : "");
}

static bool check_uses(pv_plan_draft *draft, pv_item *task, bool has_ended) {
  for (size_t m = 0; m < pv_count_modes(task->json); m++) {
    json_t *uses = json_object_get(pv_mode_of(task->json, (int64_t)m), "uses");
    for (void *use = json_object_iter(uses); use; use = json_object_iter_next(uses, use))
      if (!check_use(draft, json_object_iter_key(use), task->entry.id, has_ended))
        return false;
  }
  return true;
}

/* Tasks that have not ended are named first. */
static bool check_resources(pv_plan_draft *draft) {
  for (int pass = 0; pass < 2; pass++) {
    for (int32_t t = 0; t < draft->tasks.all.count; t++) {
      pv_item *task = draft->tasks.all.at[t];
      bool has_ended = pv_is_set(task->entry.end) && task->entry.end <= draft->header.now;
      if (has_ended == pass && !check_uses(draft, task, has_ended))
        return false;
    }
  }
  for (int32_t c = 0; c < draft->basis->chapters.count; c++) {
    const pv_volume *chapter = draft->basis->chapters.at[c];
    for (int32_t r = 0; !draft->is_open[c] && r < chapter->usages.count; r++)
      if (!check_use(draft, chapter->resources.list.at[r], chapter->usages.at[r].user, true))
        return false;
  }
  return true;
}

bool pv_check_removals(pv_plan_draft *draft) {
  for (int32_t t = 0; t < draft->tasks.all.count; t++) {
    const pv_item *task = draft->tasks.all.at[t];
    if (task->json || !pv_is_set(task->entry.named))
      continue;
    pv_point_at_change(draft, task->removed_by);
    return pv_reject(&draft->reader,
                     "the task \"%.100s\" cannot be removed while an expression names it; replace the plan's problem "
                     "to change its expressions",
                     task->entry.id);
  }
  for (int32_t r = 0; r < draft->resources.all.count; r++)
    if (!draft->resources.all.at[r]->json)
      return check_resources(draft);
  return true;
}
