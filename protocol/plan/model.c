/* Reads a draft into a model: first its work, then its situation, and last whatever has expressions. */
#include "engine/model/planning/situation.h"
#include "engine/support/integers.h"
#include "protocol/json/sections.h"
#include "protocol/plan/draft.h"

/* Plugins may run during a read, so jansson is as usual meanwhile. */
static bool read_sections(pv_plan_draft *draft, json_t *sections) {
  pv_memory *lent = pv_lend_to_json(NULL);
  bool accepted = pv_read_document(&draft->model_reader, sections);
  pv_lend_to_json(lent);
  return accepted;
}

static bool is_left_out(const pv_plan_draft *draft, const char *id) {
  return id && !pv_find_item(&draft->tasks, id);
}

/* A task that has begun may come after some that are in chapters. */
static json_t *task_in_model(const pv_plan_draft *draft, const pv_item *task) {
  const json_t *after = json_object_get(task->json, "after");
  if (!pv_has_begun(task) || json_array_size(after) == 0)
    return task->json;
  json_t *copy = json_copy(task->json);
  json_t *left = json_array();
  for (size_t i = 0; i < json_array_size(after); i++)
    if (!is_left_out(draft, json_string_value(json_array_get(after, i))))
      json_array_append(left, json_array_get(after, i));
  json_object_set_new(copy, "after", left);
  return copy;
}

static json_t *list_tasks(pv_plan_draft *draft) {
  json_t *list = json_array();
  for (int32_t t = 0; t < draft->tasks.present.count; t++) {
    draft->tasks.present.at[t]->number = t;
    json_array_append(list, task_in_model(draft, draft->tasks.present.at[t]));
  }
  return list;
}

static json_t *list_links(pv_plan_draft *draft) {
  json_t *list = json_array();
  for (int32_t p = 0; p < draft->links.count; p++) {
    pv_item *link = draft->links.at[p];
    if (!link->changed_by && (is_left_out(draft, link->entry.id) || is_left_out(draft, link->entry.after)))
      continue;
    link->number = p;
    PV_PUSH(&draft->scratch, draft->model_links, link);
    json_array_append(list, link->json);
  }
  return list;
}

static void list_resources(pv_plan_draft *draft) {
  if (draft->resources.all.count == 0)
    return;
  json_t *list = json_array();
  for (int32_t r = 0; r < draft->resources.present.count; r++)
    json_array_append(list, draft->resources.present.at[r]->json);
  json_object_set_new(draft->frame, "resources", list);
}

static const char *const work_sections[] = {"clock", "variables", "resources", "hint"};

bool pv_read_work(pv_plan_draft *draft) {
  const pv_problem_source *source = draft->source;
  draft->model = pv_model_new(source->budget);
  if (!draft->model)
    pv_memory_exhausted();
  draft->model->max_nesting = source->max_nesting;
  draft->model->max_model_size = source->max_model_size;
  draft->model_reader = (pv_reader){
      .scratch = &draft->scratch, .error = draft->reader.error, .model = draft->model, .catalogue = source->catalogue};
  pv_line_up(draft);
  list_resources(draft);
  json_t *work = json_object();
  for (size_t s = 0; s < sizeof work_sections / sizeof *work_sections; s++)
    if (json_object_get(draft->frame, work_sections[s]))
      json_object_set(work, work_sections[s], json_object_get(draft->frame, work_sections[s]));
  if (draft->header.scheduled)
    json_object_del(work, "hint");
  json_object_set_new(work, "tasks", list_tasks(draft));
  json_object_set_new(work, "precedences", list_links(draft));
  return read_sections(draft, work);
}

static int64_t hinted_value(const json_t *value) {
  if (json_is_boolean(value))
    return json_is_true(value);
  int64_t number = json_integer_value(value);
  return json_is_integer(value) && number >= -PV_JSON_MAX && number <= PV_JSON_MAX ? number : PV_NOT_GIVEN;
}

static void give_hint(const pv_plan_draft *draft) {
  pv_model *model = draft->model;
  model->hint.tasks = pv_keep(&model->memory, (size_t)model->tasks.count, sizeof(pv_placement));
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_plan_entry *entry = &draft->tasks.present.at[t]->entry;
    bool has_mode = pv_is_set(entry->hinted_mode) && entry->hinted_mode < model->tasks.at[t].mode_count;
    model->hint.tasks[t] = (pv_placement){entry->planned_start, has_mode ? entry->planned_end : PV_NOT_GIVEN,
                                          has_mode ? (int32_t)entry->hinted_mode : -1, !pv_is_set(entry->absent)};
  }
  model->hint.values = pv_keep(&model->memory, (size_t)model->value_count, sizeof(int64_t));
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declared = &model->declarations.at[d];
    const json_t *value = json_object_get(draft->values, declared->name);
    for (int32_t i = 0; i < pv_values_in(declared); i++)
      model->hint.values[declared->first + i] =
          hinted_value(declared->size < 0 ? value : json_array_get(value, (size_t)i));
  }
}

static int32_t count_before(const pv_items *items, int64_t order) {
  int32_t low = 0;
  for (int32_t high = items->count; low < high;) {
    int32_t middle = low + (high - low) / 2;
    if (items->at[middle]->entry.order < order)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Each item's place in the user's whole list. A chapter that no item falls within is counted at one stroke. */
static int32_t *find_places(pv_plan_draft *draft, const pv_items *items, bool are_links) {
  int32_t *places = pv_keep(&draft->scratch, (size_t)items->count + 1, sizeof *places);
  for (int32_t c = 0; draft->basis && c < draft->basis->chapters.count; c++) {
    const pv_volume *chapter = draft->basis->chapters.at[c];
    const pv_plan_entries *past = are_links ? &chapter->links : &chapter->tasks;
    if (draft->is_open[c] || past->count == 0)
      continue;
    int32_t first = count_before(items, past->at[0].order);
    if (first == count_before(items, past->at[past->count - 1].order))
      places[first] += past->count;
    else
      for (int32_t i = 0; i < past->count; i++)
        places[count_before(items, past->at[i].order)]++;
  }
  for (int32_t i = 1; i < items->count; i++)
    places[i] += places[i - 1] + 1;
  return places;
}

static pv_standing standing_of(const pv_plan_entry *entry, int64_t now, int32_t place) {
  if (pv_is_set(entry->start))
    return (pv_standing){PV_TASK_BEGUN, (int32_t)entry->mode, entry->start,
                         entry->end <= now ? entry->end : PV_NOT_GIVEN, place};
  bool is_pinned = pv_is_set(entry->pin_start) || pv_is_set(entry->pin_mode);
  return (pv_standing){is_pinned ? PV_TASK_PINNED : PV_TASK_FREE,
                       pv_is_set(entry->pin_mode) ? (int32_t)entry->pin_mode : -1, entry->pin_start, PV_NOT_GIVEN,
                       place};
}

static void add_chapters(const pv_plan_draft *draft, pv_situation *situation) {
  pv_model *model = draft->model;
  bool has_budget = false;
  for (int32_t r = 0; r < model->resources.count; r++)
    has_budget |= model->resources.at[r].is_budget;
  if (has_budget)
    situation->drawn = pv_keep(&model->memory, (size_t)model->resources.count, sizeof(int64_t));
  for (int32_t c = 0; draft->basis && c < draft->basis->chapters.count; c++) {
    const pv_volume *chapter = draft->basis->chapters.at[c];
    if (draft->is_open[c])
      continue;
    pv_add_settled(situation->settled, chapter);
    for (int32_t u = 0; has_budget && u < chapter->usages.count; u++) {
      int32_t r = pv_names_find(&draft->model_reader.resources, chapter->resources.list.at[u]);
      if (r >= 0 && model->resources.at[r].is_budget)
        situation->drawn[r] = pv_least(situation->drawn[r] + chapter->usages.at[u].drawn, PV_JSON_MAX + 1);
    }
  }
  situation->settled[pv_measure_index(PV_OP_TOTAL_SETUP)] = draft->header.setups;
}

/* No task that has yet to end can meet them. */
static void forget_breaks(pv_model *model, int64_t before) {
  for (int32_t r = 0; r < model->resources.count; r++) {
    pv_resource *resource = &model->resources.at[r];
    for (; resource->unavailable_count > 0 && resource->unavailable->to <= before; resource->unavailable_count--)
      resource->unavailable++;
  }
}

static void situate(pv_plan_draft *draft) {
  pv_model *model = draft->model;
  pv_situation *situation = pv_keep(&model->memory, 1, sizeof *situation);
  situation->now = draft->header.now;
  situation->tasks = pv_keep(&model->memory, (size_t)model->tasks.count, sizeof(pv_standing));
  const int32_t *places = find_places(draft, &draft->tasks.present, false);
  int64_t earliest = situation->now;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    pv_standing standing = standing_of(&draft->tasks.present.at[t]->entry, situation->now, places[t]);
    if (standing.state == PV_TASK_BEGUN && !pv_is_set(standing.end))
      earliest = pv_least(earliest, standing.start);
    situation->tasks[t] = standing;
  }
  places = find_places(draft, &draft->links, true);
  for (int32_t p = 0; p < model->precedences.count; p++) {
    int32_t *listed = &model->precedences.at[p].listed;
    if (*listed)
      *listed = 1 + places[draft->model_links.at[*listed - 1]->number];
  }
  add_chapters(draft, situation);
  forget_breaks(model, earliest);
  pv_situate(model, situation);
}

bool pv_read_rules(pv_plan_draft *draft) {
  pv_reader *reader = &draft->model_reader;
  if (draft->header.scheduled)
    give_hint(draft);
  situate(draft);
  json_t *goals = json_copy(draft->frame);
  for (size_t s = 0; s < sizeof work_sections / sizeof *work_sections; s++)
    json_object_del(goals, work_sections[s]);
  reader->named_tasks = pv_keep(&draft->scratch, (size_t)draft->model->tasks.count, sizeof(bool));
  if (!read_sections(draft, goals))
    return false;
  for (int32_t t = 0; t < draft->model->tasks.count; t++)
    draft->tasks.present.at[t]->entry.named = reader->named_tasks[t] ? 1 : PV_NOT_GIVEN;
  return true;
}
