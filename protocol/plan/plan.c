/* The life of a revision: how it is made, loaded, and turned into a model. */
#include "engine/model/language/build.h"
#include "protocol/json/sections.h"
#include "protocol/plan/draft.h"

#include <string.h>

pv_plan *pv_plan_hold(pv_plan *plan) {
  atomic_fetch_add(&plan->holders, 1);
  return plan;
}

void pv_plan_drop(pv_plan *plan) {
  if (!plan || atomic_fetch_sub(&plan->holders, 1) > 1)
    return;
  pv_drop_volume(plan->head);
  for (int32_t c = 0; c < plan->chapters.count; c++)
    pv_drop_volume(plan->chapters.at[c]);
  pv_memory memory = plan->memory;
  pv_memory_clear(&memory);
}

static pv_plan *new_plan(pv_budget *budget) {
  pv_memory memory = {.budget = budget};
  pv_plan *plan = pv_allocate(&memory, 1, sizeof *plan);
  plan->memory = memory;
  atomic_init(&plan->holders, 1);
  return plan;
}

int64_t pv_plan_now(const pv_plan *plan) {
  return plan->head->header.now;
}

pv_slice pv_plan_head(const pv_plan *plan) {
  return plan->head->bytes;
}

int32_t pv_plan_chapter_count(const pv_plan *plan) {
  return plan->chapters.count;
}

pv_chapter pv_plan_chapter(const pv_plan *plan, int32_t place) {
  return (pv_chapter){plan->chapters.at[place]->header.number, plan->chapters.at[place]->bytes};
}

typedef struct errand {
  pv_plan_draft draft;
  bool (*step)(struct errand *job);
  pv_slice solution, head;
  const pv_chapter *chapters;
  int32_t chapter_count;
  pv_memory volume_scratch;
  bool done;
} errand;

static void take_step(void *context) {
  errand *job = context;
  job->done = job->step(job);
}

/* Leaves the draft with its model and its plan only if all went well. */
static void run(errand *job, pv_budget *budget, pv_error *error) {
  pv_plan_draft *draft = &job->draft;
  draft->scratch.budget = job->volume_scratch.budget = budget;
  draft->reader = (pv_reader){.scratch = &draft->scratch, .error = error, .clock = &draft->clock};
  pv_memory *lent = pv_lend_to_json(&draft->scratch);
  if (!pv_memory_try(take_step, job))
    pv_refuse(error, 413, "the plan is too large for the memory limit");
  pv_lend_to_json(lent);
  pv_memory_clear(&draft->scratch);
  pv_memory_clear(&job->volume_scratch);
  if (job->done)
    return;
  pv_model_free(draft->model);
  pv_plan_drop(draft->made);
  draft->model = NULL;
  draft->made = NULL;
}

static bool finish_model(pv_plan_draft *draft) {
  pv_finish_model(draft->model);
  return pv_check_options(&draft->model_reader);
}

static bool refuse_document(pv_plan_draft *draft) {
  return draft->is_batch && pv_blame_change(draft);
}

static bool revise(errand *job) {
  pv_plan_draft *draft = &job->draft;
  draft->header.number = 1;
  if (draft->basis && !(pv_open_plan(draft) && pv_adopt_schedule(draft, job->solution)))
    return false;
  if (!(draft->is_batch ? pv_apply_batch(draft) : pv_replace_problem(draft)))
    return false;
  if (!pv_read_work(draft))
    return refuse_document(draft);
  if (!pv_settle_ends(draft))
    return false;
  draft->made = new_plan(draft->source->budget);
  pv_settle_setups(draft);
  if (!pv_read_rules(draft) || !finish_model(draft))
    return refuse_document(draft);
  return pv_close_plan(draft);
}

static pv_plan *next_revision(pv_plan_basis basis, const pv_problem_source *source, bool is_batch, pv_error *error) {
  errand job = {{.source = source, .basis = basis.plan, .is_batch = is_batch}, revise, .solution = basis.solution};
  run(&job, source->budget, error);
  pv_model_free(job.draft.model);
  return job.draft.made;
}

pv_plan *pv_plan_put(pv_plan_basis basis, const pv_problem_source *source, pv_error *error) {
  return next_revision(basis, source, false, error);
}

pv_plan *pv_plan_change(pv_plan_basis basis, const pv_problem_source *source, pv_error *error) {
  if (basis.plan)
    return next_revision(basis, source, true, error);
  pv_refuse(error, 404, "there is no plan to change");
  return NULL;
}

static bool make_model(errand *job) {
  pv_plan_draft *draft = &job->draft;
  if (!pv_open_plan(draft) || !pv_read_work(draft) || !pv_read_rules(draft))
    return false;
  for (size_t i = 0; i < draft->source->setting_count; i++)
    if (!pv_read_setting(&draft->model_reader, &draft->source->settings[i]))
      return false;
  return finish_model(draft) && pv_check_plannable(&draft->reader, draft->model, draft->frame);
}

pv_model *pv_plan_model(const pv_plan *plan, const pv_problem_source *source, pv_error *error) {
  errand job = {{.source = source, .basis = plan}, .step = make_model};
  run(&job, source->budget, error);
  return job.draft.model;
}

static bool is_sound_task(const pv_plan_entry *entry, const pv_header *header, pv_memory *scratch) {
  const json_t *task = pv_parse_entry(entry, scratch);
  int64_t modes = (int64_t)pv_count_modes(task);
  return task && entry->order < header->next_order && entry->start <= header->now && entry->finished <= header->now &&
         entry->mode < modes && entry->pin_mode < modes;
}

/* Everything that is later parsed or copied out without a check. */
static bool is_sound_head(const pv_volume *head, pv_memory *scratch) {
  const json_t *frame = pv_parse_quietly(scratch, head->frame);
  if (!json_is_object(frame) || head->frame.at[head->frame.length - 1] != '}' || json_object_get(frame, "tasks") ||
      json_object_get(frame, "precedences") || (json_object_size(frame) == 0 && head->frame.length > strlen("{}")) ||
      !json_is_object(pv_parse_quietly(scratch, head->values)))
    return false;
  for (int32_t t = 0; t < head->tasks.count; t++)
    if (!is_sound_task(&head->tasks.at[t], &head->header, scratch))
      return false;
  for (int32_t p = 0; p < head->links.count; p++)
    if (!pv_parse_entry(&head->links.at[p], scratch) || head->links.at[p].order >= head->header.next_order)
      return false;
  return true;
}

static bool adds_new_ids(pv_names *ids, pv_memory *memory, const pv_volume *volume) {
  for (int32_t t = 0; t < volume->tasks.count; t++)
    if (pv_names_add(ids, memory, volume->tasks.at[t].id) >= 0)
      return false;
  return true;
}

static bool has_ended(const pv_volume *chapter, const pv_header *header) {
  for (int32_t t = 0; t < chapter->tasks.count; t++)
    if (chapter->tasks.at[t].end > header->now || chapter->tasks.at[t].order >= header->next_order ||
        pv_is_set(chapter->tasks.at[t].pin_mode))
      return false;
  return header->scheduled && chapter->header.number < header->number;
}

static bool load_volumes(errand *job) {
  pv_memory *scratch = &job->draft.scratch;
  pv_plan *plan = job->draft.made = new_plan(scratch->budget);
  pv_names ids = {0};
  if (!pv_take_head(plan, job->head, scratch) || !is_sound_head(plan->head, scratch) ||
      !adds_new_ids(&ids, scratch, plan->head))
    return false;
  const pv_header *header = &plan->head->header;
  for (int32_t c = 0; c < job->chapter_count; c++) {
    if (!pv_take_chapter(plan, job->chapters[c].bytes, &job->volume_scratch))
      return false;
    pv_memory_clear(&job->volume_scratch);
    const pv_volume *chapter = plan->chapters.at[c];
    if (chapter->header.number != job->chapters[c].number ||
        (c > 0 && job->chapters[c].number <= job->chapters[c - 1].number) || !has_ended(chapter, header) ||
        !adds_new_ids(&ids, scratch, chapter))
      return false;
  }
  return header->chapter_count == job->chapter_count && header->chapter_sum == pv_sum_chapter_numbers(plan);
}

static bool load(errand *job) {
  return load_volumes(job) || pv_refuse_damage(job->draft.reader.error);
}

pv_plan *pv_plan_load(pv_slice head, const pv_chapter *chapters, int32_t count, pv_budget *budget, pv_error *error) {
  errand job = {.step = load, .head = head, .chapters = chapters, .chapter_count = count};
  run(&job, budget, error);
  return job.draft.made;
}
