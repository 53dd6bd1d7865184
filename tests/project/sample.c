#include "tests/project/sample.h"

#include "engine/model/solving/board.h"
#include "engine/support/random.h"
#include "engine/support/text.h"
#include "protocol/problem.h"

#include <criterion/criterion.h>
#include <inttypes.h>

enum { MOST_RESOURCES = 6, CAPACITY = 7, LINK_REACH = 12 };

typedef struct writer {
  pv_text text;
  pv_random random;
  sample_shape shape;
  int32_t resources;
  int64_t units[MOST_RESOURCES]; /* large ones spread the resources over several banks */
} writer;

pv_model *read_model(const char *text) {
  pv_memory memory = {0};
  char *bytes = pv_keep_text(&memory, text, strlen(text));
  for (char *letter = bytes; *letter; letter++)
    if (*letter == '\'')
      *letter = '"';
  pv_error error;
  pv_protocol_start();
  pv_model *model = pv_read_problem(&(pv_problem_source){.bytes = bytes, .length = strlen(text)}, NULL, &error);
  cr_assert(model, "%.500s: %s", text, error.detail);
  pv_memory_clear(&memory);
  return model;
}

static int32_t below(writer *out, int32_t count) {
  return pv_random_below(&out->random, count);
}

static int64_t some_time(writer *out, int32_t count) {
  return below(out, count) * out->shape.time_unit;
}

/* Any mode but the first may ask for more than there is. */
static void write_mode(writer *out, int32_t mode) {
  pv_text_format(&out->text, "%s{'duration':%" PRId64 ",'uses':{'money':%d", mode ? "," : "", some_time(out, 8),
                 out->shape.has_limits ? below(out, 7) : 0);
  for (int32_t r = 0; r < out->resources; r++)
    if (below(out, 3) > 0)
      pv_text_format(&out->text, ",'r%d':%" PRId64, r, below(out, CAPACITY + 1 + (mode > 0)) * out->units[r]);
  pv_text_add(&out->text, "}}");
}

static void write_task(writer *out, int32_t task, int32_t most_modes) {
  pv_text_format(&out->text, "%s{'id':'t%d','release':%" PRId64, task ? "," : "", task,
                 below(out, 4) ? 0 : some_time(out, 20));
  if (out->shape.has_limits && below(out, 8) == 0)
    pv_text_format(&out->text, ",'deadline':%" PRId64,
                   some_time(out, 4 * out->shape.tasks) + 20 * out->shape.time_unit);
  pv_text_add(&out->text, ",'modes':[");
  for (int32_t m = 0, modes = 1 + below(out, most_modes); m < modes; m++)
    write_mode(out, m);
  pv_text_add(&out->text, "]}");
}

/* Later tasks come first, so that the order of the list is no help. */
static void write_precedences(writer *out) {
  const char *comma = "";
  for (int32_t i = 0; i < out->shape.tasks; i++) {
    int32_t before = below(out, out->shape.tasks);
    int32_t after = before - 1 - below(out, LINK_REACH);
    if (after < 0)
      continue;
    pv_text_format(&out->text, "%s{'before':'t%d','after':'t%d','min_lag':%" PRId64 "}", comma, before, after,
                   below(out, 3) ? 0 : some_time(out, 5));
    comma = ",";
  }
}

void open_sample(sample *made, sample_shape shape, uint64_t seed) {
  *made = (sample){0};
  writer out = {.text = {.memory = &made->memory}, .random = {seed}, .shape = shape};
  out.resources = 1 + below(&out, MOST_RESOURCES);
  pv_text_format(&out.text, "{'resources':[{'id':'money','renewable':false,'capacity':%d}", 3 * shape.tasks + 3);
  for (int32_t r = 0; r < out.resources; r++) {
    out.units[r] = below(&out, 2) ? 1 : INT64_C(1) << below(&out, 36);
    pv_text_format(&out.text, ",{'id':'r%d','capacity':%" PRId64 "}", r, CAPACITY * out.units[r]);
  }
  pv_text_add(&out.text, "],'tasks':[");
  for (int32_t t = 0, most_modes = 1 + below(&out, 3); t < shape.tasks; t++)
    write_task(&out, t, most_modes);
  pv_text_add(&out.text, "],'precedences':[");
  write_precedences(&out);
  pv_text_add(&out.text, "]}");
  made->model = read_model(out.text.at);
  cr_assert(pv_is_project(made->model));
  cr_assert(pv_model_project(&made->view, made->model, &made->memory));
  made->solution = pv_new_solution(made->model, &made->memory);
}

void close_sample(sample *made) {
  pv_model_free(made->model);
  pv_memory_clear(&made->memory);
}

bool check_plan(sample *made, const pv_project_plan *plan) {
  pv_memory memory = {0};
  pv_verdict verdict = {0};
  pv_solution_from_project_plan(&made->view, plan, &made->solution);
  bool passes = pv_check_solution(made->model, &made->solution, &memory, &verdict);
  cr_assert_eq(passes, plan->cost.overdraft == 0 && plan->cost.lateness == 0, "%s", passes ? "passed" : verdict.detail);
  if (passes)
    cr_assert_eq(verdict.objective.at[0], plan->cost.makespan);
  pv_memory_clear(&memory);
  return passes;
}
