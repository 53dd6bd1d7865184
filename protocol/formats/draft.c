#include "protocol/formats/draft.h"

#include "engine/model/language/limits.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Machines that no job visits cost memory but no text, so a short file may declare only this many. */
enum { MACHINES_OF_A_SHORT_FILE = 10000 };

bool pv_open_draft(pv_draft *draft, const char *content) {
  pv_tokens *tokens = draft->tokens;
  bool has_tokens = pv_next_line(tokens);
  if (has_tokens && tokens->text.at[tokens->next] == '{')
    return pv_refuse_token(tokens, 400, "expected %s as text, but this looks like JSON; name no format", content);
  /* A first line that is a comment then hides all the rest. */
  if (tokens->text.length && !memchr(tokens->text.at, '\n', tokens->text.length))
    return pv_refuse_token(tokens, 400,
                           "expected %s on several lines, but the file has no line breaks; curl keeps them with "
                           "--data-binary, not with -d",
                           content);
  return has_tokens || pv_refuse_token(tokens, 400, "expected %s, but the file is empty", content);
}

static int compare_precedences(const void *left, const void *right) {
  const pv_precedence *a = left;
  const pv_precedence *b = right;
  if (a->listed != b->listed)
    return a->listed - b->listed;
  return a->after != b->after ? a->after - b->after : a->before - b->before;
}

/* Drops repeated ones too. */
static void order_precedences(pv_model *model) {
  pv_precedence *all = model->precedences.at;
  int32_t ordered = 1;
  while (ordered < model->precedences.count && compare_precedences(&all[ordered - 1], &all[ordered]) < 0)
    ordered++;
  if (ordered >= model->precedences.count)
    return;
  qsort(all, (size_t)model->precedences.count, sizeof *all, compare_precedences);
  int32_t kept = 1;
  for (int32_t i = 1; i < model->precedences.count; i++)
    if (compare_precedences(&all[kept - 1], &all[i]))
      all[kept++] = all[i];
  model->precedences.count = kept;
}

static bool refuse_horizon(pv_draft *draft) {
  return pv_refuse_token(draft->tokens, 422, "the horizon is too large: the times add up to more than 2^53 - 1");
}

bool pv_close_draft(pv_draft *draft, const char *last) {
  if (pv_next_line(draft->tokens))
    return pv_refuse_token(draft->tokens, 400, "the file goes on after %s", last);
  pv_release(&draft->model->memory, draft->uses.at);
  pv_release(&draft->model->memory, draft->modes.at);
  order_precedences(draft->model);
  return pv_model_horizon(draft->model) <= PV_JSON_MAX || refuse_horizon(draft);
}

const char *pv_draft_id(pv_draft *draft, const char *prefix, const char *separator, int64_t number) {
  char id[48];
  int length = snprintf(id, sizeof id, "%s%s%" PRId64, prefix, separator, number);
  return pv_keep_text(&draft->model->memory, id, (size_t)length);
}

bool pv_draft_time(pv_draft *draft, int64_t time) {
  draft->work += time > 0 ? time : 0;
  return draft->work <= PV_JSON_MAX || refuse_horizon(draft);
}

static bool take_duration(pv_draft *draft, int64_t *duration) {
  if (!pv_take_integer(draft->tokens, "a duration", 0, PV_JSON_MAX, duration))
    return false;
  int64_t growth = *duration - draft->longest;
  if (growth > 0)
    draft->longest = *duration;
  return pv_draft_time(draft, growth);
}

static void *keep_copy(pv_draft *draft, const void *items, int32_t count, size_t size) {
  return count ? memcpy(pv_keep(&draft->model->memory, (size_t)count, size), items, (size_t)count * size) : NULL;
}

static void add_mode(pv_draft *draft, int64_t duration) {
  pv_use *uses = keep_copy(draft, draft->uses.at, draft->uses.count, sizeof *uses);
  PV_PUSH(&draft->model->memory, draft->modes,
          (pv_mode){.duration = duration, .uses = uses, .use_count = draft->uses.count});
  draft->uses.count = 0;
}

void pv_draft_modes(pv_draft *draft, int32_t task) {
  draft->model->tasks.at[task].modes = keep_copy(draft, draft->modes.at, draft->modes.count, sizeof(pv_mode));
  draft->model->tasks.at[task].mode_count = draft->modes.count;
  draft->modes.count = 0;
  draft->longest = 0;
}

static bool add_task(pv_draft *draft, const char *id, const char *group) {
  pv_fault fault;
  if (!pv_check_room(draft->model, 1, &fault))
    return pv_refuse_token(draft->tokens, 422, "%s", fault.detail);
  PV_PUSH(&draft->model->memory, draft->model->tasks,
          (pv_task){.id = id, .group = group, .deadline = PV_UNLIMITED, .weight = 1});
  return true;
}

bool pv_take_shop_size(pv_draft *draft, int64_t *jobs, int64_t *machines) {
  int64_t length = (int64_t)draft->tokens->text.length;
  int64_t most_machines = length > MACHINES_OF_A_SHORT_FILE ? length : MACHINES_OF_A_SHORT_FILE;
  return pv_take_integer(draft->tokens, "the number of jobs", 1, INT32_MAX, jobs) &&
         pv_take_integer(draft->tokens, "the number of machines", 1, most_machines, machines);
}

void pv_draft_machines(pv_draft *draft, int64_t first, int64_t count) {
  for (int64_t number = first; number < first + count; number++)
    PV_PUSH(&draft->model->memory, draft->model->resources,
            (pv_resource){.id = pv_draft_id(draft, "m", "", number), .capacity = 1});
}

bool pv_take_machine_mode(pv_draft *draft, int64_t machine) {
  int64_t duration = 0;
  if (!take_duration(draft, &duration))
    return false;
  PV_PUSH(&draft->model->memory, draft->uses, (pv_use){.resource = (int32_t)machine, .amount = 1});
  add_mode(draft, duration);
  return true;
}

bool pv_draft_operation(pv_draft *draft, const char *job, int64_t position) {
  pv_model *model = draft->model;
  int32_t task = model->tasks.count;
  if (!add_task(draft, pv_draft_id(draft, job, "_", position), job))
    return false;
  pv_draft_modes(draft, task);
  if (position)
    PV_PUSH(&model->memory, model->precedences, (pv_precedence){.before = task - 1, .after = task});
  return true;
}

bool pv_take_project_mode(pv_draft *draft, int64_t resources) {
  int64_t duration = 0;
  if (!take_duration(draft, &duration))
    return false;
  for (int32_t resource = 0; resource < resources; resource++) {
    int64_t amount = 0;
    if (!pv_take_integer(draft->tokens, "a demand for each resource", 0, INT32_MAX, &amount))
      return false;
    if (amount)
      PV_PUSH(&draft->model->memory, draft->uses, (pv_use){.resource = resource, .amount = amount});
  }
  add_mode(draft, duration);
  return true;
}

bool pv_take_capacities(pv_draft *draft, int64_t renewable, int64_t budgets) {
  if (renewable + budgets == 0)
    return true;
  if (!pv_next_line(draft->tokens))
    return pv_refuse_token(draft->tokens, 400, "the file ends before the capacities of its resources");
  for (int64_t i = 0; i < renewable + budgets; i++) {
    pv_resource resource = {.is_budget = i >= renewable};
    if (!pv_take_integer(draft->tokens, "a capacity for each resource", 0, INT32_MAX, &resource.capacity))
      return false;
    resource.id =
        resource.is_budget ? pv_draft_id(draft, "n", "", i - renewable + 1) : pv_draft_id(draft, "r", "", i + 1);
    PV_PUSH(&draft->model->memory, draft->model->resources, resource);
  }
  return pv_end_line(draft->tokens, "a capacity for each resource");
}

bool pv_draft_activity(pv_draft *draft, int64_t number) {
  return add_task(draft, pv_draft_id(draft, "a", "", number), NULL);
}

bool pv_take_activity(pv_draft *draft, int64_t number, const char *section) {
  if (!pv_next_line(draft->tokens))
    return pv_refuse_token(draft->tokens, 400, "the file ends before the %s of activity %" PRId64, section, number);
  char what[80];
  (void)snprintf(what, sizeof what, "the %s of activity %" PRId64, section, number);
  return pv_take_expected(draft->tokens, what, number);
}

bool pv_take_successor(pv_draft *draft, int64_t first, int64_t last) {
  pv_model *model = draft->model;
  int64_t successor = 0;
  if (!pv_take_integer(draft->tokens, "a successor", first, last, &successor))
    return false;
  pv_precedence precedence = {.before = model->tasks.count - 1, .after = (int32_t)(successor - first)};
  if (precedence.before == precedence.after)
    return pv_refuse_token(draft->tokens, 422, "activity %" PRId64 " cannot be its own successor", successor);
  PV_PUSH(&model->memory, model->precedences, precedence);
  return true;
}
