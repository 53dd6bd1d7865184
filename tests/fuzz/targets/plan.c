/* A plan through its life. Form feeds part the input: first a problem, or a stored head and its chapters; then batches
 * of changes, or problems that begin with "!". A schedule is made up for every other revision. */
#include "protocol/plan.h"
#include "engine/model/planning/situation.h"
#include "protocol/report.h"
#include "tests/fuzz/support.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CHAPTERS = 4, LARGEST_MODEL = 2000 };

static pv_problem_source source_of(pv_slice text) {
  return (pv_problem_source){text.at, text.length, .budget = &input_budget, .max_model_size = LARGEST_MODEL};
}

static bool begins(pv_slice text, const char *start) {
  return text.length >= strlen(start) && memcmp(text.at, start, strlen(start)) == 0;
}

static pv_plan *load(pv_slice *input) {
  pv_slice head = take_until(input, '\f');
  pv_chapter chapters[MOST_CHAPTERS];
  int32_t count = 0;
  for (; count < MOST_CHAPTERS && begins(*input, "{\"proviso_chapter\""); count++) {
    pv_slice bytes = take_until(input, '\f');
    const char *number = strstr(string_of(bytes), "\"number\":");
    chapters[count] = (pv_chapter){number ? strtoll(strchr(number, ':') + 1, NULL, 10) : 0, bytes};
  }
  pv_error error;
  return pv_plan_load(head, chapters, count, &input_budget, &error);
}

static void require_storable(const pv_plan *plan) {
  int32_t count = pv_plan_chapter_count(plan);
  pv_chapter *chapters = pv_keep(&input_memory, (size_t)count, sizeof *chapters);
  for (int32_t c = 0; c < count; c++)
    chapters[c] = pv_plan_chapter(plan, c);
  pv_error error = {0};
  pv_plan *loaded = pv_plan_load(pv_plan_head(plan), chapters, count, &input_budget, &error);
  require(loaded || error.status == 413, "a revision cannot be loaded again");
  pv_plan_drop(loaded);
}

static pv_slice make_up_schedule(const pv_model *model) {
  pv_solution made = {pv_keep(&input_memory, (size_t)model->tasks.count, sizeof(pv_placement)),
                      pv_keep(&input_memory, (size_t)model->value_count, sizeof(int64_t)), NULL};
  for (int32_t t = 0; t < model->tasks.count; t++) {
    pv_standing standing = model->situation->tasks[t];
    int64_t start = standing.start == PV_NOT_GIVEN ? model->situation->now : standing.start;
    int32_t mode = standing.mode < 0 ? model->tasks.at[t].mode_count - 1 : standing.mode;
    made.tasks[t] = (pv_placement){start, start + model->tasks.at[t].modes[mode].duration, mode,
                                   standing.state != PV_TASK_FREE || !model->tasks.at[t].optional};
  }
  pv_text text = {.memory = &input_memory};
  pv_write_solution(&text, model, &made);
  return (pv_slice){text.at, text.length};
}

/* Returns a solution if one is wanted. Damage that a load cannot see may leave a plan with no model. */
static pv_slice inspect(const pv_plan *plan, bool is_trusted, bool wants_solution) {
  pv_error error = {0};
  pv_problem_source source = source_of((pv_slice){0});
  pv_model *model = pv_plan_model(plan, &source, &error);
  require(model || !is_trusted || error.status == 413, "no model: %s", error.detail);
  pv_slice solution = model && wants_solution ? make_up_schedule(model) : (pv_slice){0};
  pv_model_free(model);
  pv_text text = {.memory = &input_memory};
  pv_text_add(&text, "{\"solution\":");
  pv_plan_write_solution(&text, plan, solution);
  pv_plan_write_members(&text, plan);
  pv_text_add(&text, "}");
  require_json((pv_slice){text.at, text.length});
  if (is_trusted)
    require_storable(plan);
  return solution;
}

void fuzz(pv_slice input) {
  bool is_trusted = !begins(input, "{\"proviso_plan\"");
  pv_plan *plan = is_trusted ? NULL : load(&input);
  pv_slice solution = plan ? inspect(plan, false, false) : (pv_slice){0};
  for (int revision = 0; input.length; revision++) {
    pv_slice text = take_until(&input, '\f');
    bool replaces = begins(text, "!");
    if (replaces)
      take_until(&text, '!');
    pv_error error = {0};
    pv_problem_source source = source_of(text);
    pv_plan *next =
        (plan && !replaces ? pv_plan_change : pv_plan_put)((pv_plan_basis){plan, solution}, &source, &error);
    if (!next) {
      if (is_trusted)
        require_placed_error(&error);
      continue;
    }
    pv_plan_drop(plan);
    plan = next;
    solution = inspect(plan, is_trusted, revision % 2 == 0);
  }
  pv_plan_drop(plan);
}
