/* Reads a batch of changes, and finds the change that is to blame for a fault in the changed document. */
#include "protocol/plan/draft.h"

#include <inttypes.h>
#include <string.h>

static const pv_key kinds[] = {
    {"add_task", .read = pv_add_task},
    {"update_task", .read = pv_update_task},
    {"remove_task", .read = pv_remove_task},
    {"add_resource", .read = pv_add_resource},
    {"update_resource", .read = pv_update_resource},
    {"remove_resource", .read = pv_remove_resource},
    {"add_precedence", .read = pv_add_precedence},
    {"remove_precedence", .read = pv_remove_precedence},
    {"pin", .read = pv_pin_task},
    {"unpin", .read = pv_unpin_task},
    {"started", .read = pv_report_start},
    {"finished", .read = pv_report_finish},
    {0},
};

static bool read_change(pv_reader *reader, json_t *value, void *target) {
  pv_plan_draft *draft = target;
  if (!json_is_object(value))
    return pv_reject_type(reader, value, "a change, such as {\"remove_task\": \"cut\"}");
  pv_change change = {0};
  for (void *member = json_object_iter(value); member; member = json_object_iter_next(value, member)) {
    const char *kind = json_object_iter_key(member);
    if (!pv_find_key(kinds, kind))
      return pv_read_object(reader, value, kinds, draft); /* which refuses it before it reads any */
    if (json_is_null(json_object_iter_value(member)))
      continue;
    if (change.kind)
      return pv_reject(reader, "a change has one key, but this has \"%s\" and \"%s\"; make each a change of its own",
                       change.kind, kind);
    change = (pv_change){.kind = kind, .body = json_object_iter_value(member)};
  }
  if (!change.kind)
    return pv_reject(reader, "the change is empty; it needs a key such as \"add_task\", with a value");
  PV_PUSH(&draft->scratch, draft->changes, change);
  return pv_read_object(reader, value, kinds, draft);
}

static bool read_changes(pv_reader *reader, json_t *value, void *target) {
  return pv_read_items(reader, value, read_change, target);
}

static bool read_now(pv_reader *reader, json_t *value, void *target) {
  pv_plan_draft *draft = target;
  int64_t now = 0;
  if (!pv_read_time(reader, value, 0, &now))
    return false;
  if (now < draft->header.now)
    return pv_reject(reader, "\"now\" cannot go back, from %" PRId64 " to %" PRId64, draft->header.now, now);
  pv_advance(draft, now);
  return true;
}

static const pv_key batch_keys[] = {{"now", .read = read_now}, {"changes", .read = read_changes}, {0}};

bool pv_apply_batch(pv_plan_draft *draft) {
  pv_reader *reader = &draft->reader;
  pv_slice text = {draft->source->length ? draft->source->bytes : "", draft->source->length};
  json_t *root = pv_decode(&text, &draft->scratch, reader->error) ? pv_parse_json(reader, text) : NULL;
  if (root && !json_is_object(root))
    return pv_reject_type(reader, root, "an object, such as {\"now\": 120, \"changes\": [...]}");
  return root && pv_read_object(reader, root, batch_keys, draft) && pv_tidy_links(draft) && pv_check_removals(draft);
}

void pv_point_at_change(pv_plan_draft *draft, int32_t change) {
  pv_reader *reader = &draft->reader;
  reader->path.count = 0;
  pv_enter_key(reader, "changes");
  pv_enter_index(reader, (size_t)change - 1);
  pv_enter_key(reader, draft->changes.at[change - 1].kind);
}

enum { ITEM_DEPTH = 2 }; /* as in /tasks/17 */

static const pv_item *faulty_item(const pv_plan_draft *draft) {
  const pv_reader *reader = &draft->model_reader;
  if (reader->path.count < ITEM_DEPTH)
    return NULL;
  const char *section = reader->path.at[0].key;
  size_t index = reader->path.at[1].index;
  if (strcmp(section, "tasks") == 0)
    return draft->tasks.present.at[index];
  if (strcmp(section, "resources") == 0)
    return draft->resources.present.at[index];
  return strcmp(section, "precedences") == 0 ? draft->model_links.at[index] : NULL;
}

/* How much of the path to the fault the body has. */
static int32_t depth_within(const pv_reader *reader, const json_t *body) {
  int32_t depth = ITEM_DEPTH;
  for (; depth < reader->path.count; depth++) {
    pv_path_step step = reader->path.at[depth];
    body = step.key ? json_object_get(body, step.key) : json_array_get(body, step.index);
    if (!body)
      break;
  }
  return depth;
}

bool pv_blame_change(pv_plan_draft *draft) {
  const pv_reader *found = &draft->model_reader;
  pv_reader *reader = &draft->reader;
  pv_error fault = *reader->error;
  const pv_item *item = faulty_item(draft);
  if (!item || !item->changed_by) {
    reader->path.count = 0;
    pv_enter_key(reader, draft->changes.count ? "changes" : "now");
    return pv_reject(reader, "the problem would be invalid at %s: %s", fault.pointer, fault.detail);
  }
  int32_t culprit = item->changed_by;
  int32_t deepest = ITEM_DEPTH;
  for (int32_t change = culprit; change; change = draft->changes.at[change - 1].earlier) {
    int32_t depth = depth_within(found, draft->changes.at[change - 1].body);
    if (depth > deepest) {
      deepest = depth;
      culprit = change;
    }
  }
  pv_point_at_change(draft, culprit);
  for (int32_t i = ITEM_DEPTH; i < deepest; i++)
    PV_PUSH(&draft->scratch, reader->path, found->path.at[i]);
  return pv_reject(reader, "%s", fault.detail);
}
