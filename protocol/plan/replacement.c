/* A plan's first problem, or one that takes the place of its last. */
#include "protocol/plan/draft.h"

static bool reject_at(pv_reader *reader, const char *section, const char *key, const char *reason) {
  reader->path.count = 0;
  pv_enter_key(reader, section);
  if (key)
    pv_enter_key(reader, key);
  return pv_reject(reader, "%s", reason);
}

bool pv_check_plannable(pv_reader *reader, const pv_model *model, const json_t *document) {
  const json_t *output = json_object_get(document, "output");
  if (output && !json_is_null(output))
    return reject_at(reader, "output", NULL,
                     "a plan cannot have \"output\", since each solve starts from the whole of the last schedule");
  if (model->improve)
    return reject_at(reader, "objective", "improve",
                     "a plan cannot use \"improve\", since it must tell which schedules are equally good; use "
                     "\"minimize\" or \"maximize\"");
  if (model->options.on_demand)
    return reject_at(reader, "options", "on_demand", "a plan cannot be solved on demand, since no client attends it");
  if (model->strategy == PV_STRATEGY_GUIDED)
    return reject_at(reader, "search", "strategy", "a plan's search cannot be guided, since no client attends it");
  return true;
}

static json_t *read_problem(pv_plan_draft *draft) {
  pv_text text = {.memory = &draft->scratch};
  pv_memory *lent = pv_lend_to_json(NULL);
  pv_problem_source source = *draft->source;
  source.is_for_plan = true;
  draft->model = pv_read_problem(&source, &text, draft->reader.error);
  pv_lend_to_json(lent);
  json_t *document = draft->model ? pv_parse_json(&draft->reader, (pv_slice){text.at, text.length}) : NULL;
  if (!document || !pv_check_plannable(&draft->reader, draft->model, document))
    return NULL;
  pv_wall_clock clock = draft->model->clock;
  if (draft->header.now > 0 && (clock.unit != draft->clock.unit || clock.origin != draft->clock.origin)) {
    reject_at(&draft->reader, "clock", NULL,
              "the clock cannot change once the plan's time has begun to pass; make a new plan instead");
    return NULL;
  }
  draft->clock = clock;
  pv_model_free(draft->model);
  draft->model = NULL;
  return document;
}

static const char *text_at(const json_t *object, const char *key) {
  return json_string_value(json_object_get(object, key));
}

static bool replace_task(pv_plan_draft *draft, const pv_roster *former_tasks, json_t *json) {
  pv_plan_entry fresh = pv_new_entry(draft, text_at(json, "id"));
  const pv_item *former = pv_find_item(former_tasks, fresh.id);
  pv_plan_entry entry = former ? former->entry : fresh;
  entry.order = fresh.order;
  entry.text.length = 0;
  pv_item *task = pv_add_item(draft, &draft->tasks, entry, json);
  if (!former)
    return true;
  if (!json_equal(json_object_get(json, "release"), json_object_get(former->json, "release")))
    pv_follow_release(draft, task);
  return pv_follow_modes(draft, task, former->json);
}

bool pv_replace_problem(pv_plan_draft *draft) {
  json_t *document = read_problem(draft);
  if (!document)
    return false;
  for (int32_t c = 0; draft->basis && c < draft->basis->chapters.count; c++)
    pv_open_chapter(draft, c);
  pv_roster former_tasks = draft->tasks;
  draft->tasks = draft->resources = (pv_roster){0};
  draft->links.count = 0;
  draft->setups_changed = true;
  draft->frame = document;
  json_t *tasks = json_incref(json_object_get(document, "tasks"));
  json_t *links = json_incref(json_object_get(document, "precedences"));
  const json_t *resources = json_object_get(document, "resources");
  draft->header.has_tasks = json_is_array(tasks);
  draft->header.has_links = json_is_array(links);
  json_object_del(document, "tasks");
  json_object_del(document, "precedences");
  for (size_t r = 0; r < json_array_size(resources); r++) {
    json_t *resource = json_array_get(resources, r);
    pv_add_item(draft, &draft->resources, pv_new_entry(draft, text_at(resource, "id")), resource);
  }
  for (size_t p = 0; p < json_array_size(links); p++) {
    json_t *link = json_array_get(links, p);
    pv_plan_entry entry = pv_new_entry(draft, text_at(link, "before"));
    entry.after = text_at(link, "after");
    pv_add_link(draft, entry, link, 0);
  }
  pv_enter_key(&draft->reader, "tasks");
  for (size_t t = 0; t < json_array_size(tasks); t++) {
    pv_enter_index(&draft->reader, t);
    if (!replace_task(draft, &former_tasks, json_array_get(tasks, t)))
      return false;
    pv_leave(&draft->reader);
  }
  return true;
}
