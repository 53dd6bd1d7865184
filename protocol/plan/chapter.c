/* What later revisions need to know of a chapter without reading it again. */
#include "engine/model/checking/schedule.h"
#include "engine/support/integers.h"
#include "protocol/plan/volume.h"

#include <math.h>
#include <string.h>

size_t pv_count_modes(const json_t *task) {
  const json_t *modes = json_object_get(task, "modes");
  return json_is_array(modes) ? json_array_size(modes) : 1;
}

json_t *pv_mode_of(json_t *task, int64_t mode) {
  const json_t *modes = json_object_get(task, "modes");
  if (json_is_array(modes))
    return json_array_get(modes, (size_t)mode);
  return mode == 0 ? task : NULL;
}

int64_t pv_whole_or(const json_t *value, int64_t otherwise) {
  double number = json_is_number(value) ? json_number_value(value) : -1;
  return number >= 0 && number <= (double)PV_JSON_MAX && number == floor(number) ? (int64_t)number : otherwise;
}

static bool has_text(const json_t *object, const char *key, const char *text) {
  const char *found = json_string_value(json_object_get(object, key));
  return found && strcmp(found, text) == 0;
}

json_t *pv_parse_entry(const pv_plan_entry *entry, pv_memory *memory) {
  json_t *item = pv_parse_quietly(memory, entry->text);
  bool matches = entry->after ? has_text(item, "before", entry->id) && has_text(item, "after", entry->after)
                              : has_text(item, "id", entry->id);
  return matches ? item : NULL;
}

static const char *kept(pv_volume *chapter, const char *text) {
  return text ? pv_keep_text(&chapter->memory, text, strlen(text)) : NULL;
}

static int32_t number_of(pv_volume *chapter, pv_names *names, const char *name) {
  int32_t known = pv_names_find(names, name);
  if (known >= 0)
    return known;
  pv_names_add(names, &chapter->memory, kept(chapter, name));
  return names->list.count - 1;
}

static void note_uses(pv_volume *chapter, const pv_plan_entry *entry, json_t *task, int64_t mode) {
  const char *family = mode == entry->mode ? kept(chapter, json_string_value(json_object_get(task, "family"))) : NULL;
  json_t *uses = json_object_get(pv_mode_of(task, mode), "uses");
  for (void *use = json_object_iter(uses); use; use = json_object_iter_next(uses, use)) {
    int32_t r = number_of(chapter, &chapter->resources, json_object_iter_key(use));
    if (r == chapter->usages.count)
      PV_PUSH(&chapter->memory, chapter->usages, (pv_past_use){.user = entry->id});
    int64_t amount = mode == entry->mode ? pv_whole_or(json_object_iter_value(use), 0) : 0;
    chapter->usages.at[r].drawn = pv_least(chapter->usages.at[r].drawn + amount, PV_JSON_MAX + 1);
    if (amount > 0 && entry->end > entry->start)
      PV_PUSH(&chapter->memory, chapter->visits, (pv_visit){entry, chapter->resources.list.at[r], family});
  }
}

static bool note_task(pv_volume *chapter, const pv_plan_entry *entry, json_t *task) {
  if (!task || !pv_is_set(entry->start) || !pv_is_set(entry->planned_start) || !pv_mode_of(task, entry->mode) ||
      pv_names_add(&chapter->ids, &chapter->memory, entry->id) >= 0)
    return false;
  chapter->latest_end = pv_most(chapter->latest_end, entry->end);
  for (size_t m = 0; m < pv_count_modes(task); m++)
    note_uses(chapter, entry, task, (int64_t)m);
  const json_t *after = json_object_get(task, "after");
  for (size_t i = 0; i < json_array_size(after); i++) {
    const char *before = json_string_value(json_array_get(after, i));
    if (!before)
      return false;
    number_of(chapter, &chapter->mentions, before);
  }
  return true;
}

bool pv_index_chapter(pv_volume *chapter, pv_memory *scratch) {
  pv_model past = {0};
  pv_placement *placements = pv_keep(scratch, (size_t)chapter->tasks.count, sizeof *placements);
  for (int32_t t = 0; t < chapter->tasks.count; t++) {
    const pv_plan_entry *entry = &chapter->tasks.at[t];
    json_t *task = pv_parse_entry(entry, scratch);
    if (!note_task(chapter, entry, task))
      return false;
    PV_PUSH(scratch, past.tasks,
            (pv_task){.has_due = pv_is_set(entry->due),
                      .due = entry->due,
                      .weight = pv_whole_or(json_object_get(task, "weight"), 1)});
    placements[t] = (pv_placement){entry->start, entry->end, .present = true};
  }
  for (int32_t p = 0; p < chapter->links.count; p++) {
    if (!pv_parse_entry(&chapter->links.at[p], scratch))
      return false;
    number_of(chapter, &chapter->mentions, chapter->links.at[p].id);
    number_of(chapter, &chapter->mentions, chapter->links.at[p].after);
  }
  for (int m = 0; m < PV_MEASURE_COUNT; m++)
    chapter->settled[m] = pv_measure_schedule(&past, placements, (pv_op)(PV_OP_MAKESPAN + m), scratch);
  return true;
}

void pv_add_settled(int64_t *settled, const pv_volume *chapter) {
  for (int m = 0; m < PV_MEASURE_COUNT; m++) {
    int64_t share = chapter->settled[m];
    if (m == pv_measure_index(PV_OP_MAKESPAN) || m == pv_measure_index(PV_OP_MAX_TARDINESS))
      settled[m] = pv_most(settled[m], share);
    else
      settled[m] += pv_least(share, PV_MAX_VALUE + 1 - settled[m]);
  }
}
