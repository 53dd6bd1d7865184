#include "protocol/solution.h"

#include "engine/model/open_values.h"
#include "protocol/json/assignment.h"

#include <math.h>

typedef struct reading {
  const pv_model *model;
  pv_slice text;
  pv_memory *memory;
  pv_solution *solution;
  pv_claim *claimed;
  pv_reader reader;
  bool accepted;
} reading;

static bool read_score_item(pv_reader *reader, json_t *value, void *target) {
  const reading *job = target;
  pv_score *score = &job->claimed->score;
  if (score->count == PV_MAX_OBJECTIVES)
    return pv_reject(reader, "a problem has at most %d objectives", PV_MAX_OBJECTIVES);
  job->claimed->numbers[score->count] = json_is_null(value) ? NAN : json_number_value(value);
  int64_t *item = &score->at[score->count++];
  if (pv_has_ranks(job->model, score->count - 1))
    return json_is_number(value) || json_is_null(value) || pv_reject_type(reader, value, "a number");
  *item = json_integer_value(value); /* an objective may pass PV_JSON_MAX */
  return json_is_integer(value) || pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, item);
}

static bool read_claim(pv_reader *reader, json_t *value, reading *job) {
  if (!value || json_is_null(value))
    return true;
  pv_enter_key(reader, "objective");
  if (!(json_is_array(value) ? pv_read_items(reader, value, read_score_item, job)
                             : read_score_item(reader, value, job)))
    return false;
  pv_leave(reader);
  return true;
}

/* Goes down from a job or an event to its result, and from a result to its solution. */
static bool read_document(reading *job, json_t *value) {
  pv_reader *reader = &job->reader;
  if (json_object_get(value, "result")) {
    pv_enter_key(reader, "result");
    value = json_object_get(value, "result");
  }
  if (json_object_get(value, "solution")) {
    if (!read_claim(reader, json_object_get(value, "objective"), job))
      return false;
    pv_enter_key(reader, "solution");
    value = json_object_get(value, "solution");
  }
  if (json_is_null(value))
    return pv_reject(reader, "there is no solution to check");
  pv_learn_names(reader, job->model);
  return pv_read_assignment(reader, value, &(pv_assignment){job->model, job->memory, job->solution, .is_hint = false});
}

static void read_source(void *context) {
  reading *job = context;
  if (!pv_decode(&job->text, job->reader.scratch, job->reader.error))
    return;
  json_t *root = pv_parse_json(&job->reader, job->text);
  job->accepted = root && read_document(job, root);
}

bool pv_read_claimed_solution(const pv_model *model, const char *bytes, size_t length, pv_memory *memory,
                              pv_solution *solution, pv_claim *claimed, pv_error *error) {
  pv_memory scratch = {.budget = memory->budget};
  reading job = {model, {bytes, length}, memory, solution, claimed, {.scratch = &scratch, .error = error}, false};
  *solution = (pv_solution){0};
  *claimed = (pv_claim){0};
  if (!pv_memory_try(read_source, &job))
    pv_refuse(error, 413, "the solution is too large to read within the memory limit");
  pv_memory_clear(&scratch);
  return job.accepted;
}

bool pv_read_scored_solution(const pv_model *model, const char *bytes, size_t length, pv_memory *memory,
                             pv_solution *solution, pv_score *claimed, pv_error *error) {
  pv_claim claim;
  bool accepted = pv_read_claimed_solution(model, bytes, length, memory, solution, &claim, error);
  *claimed = claim.score;
  return accepted;
}

bool pv_read_solution(const pv_model *model, const char *bytes, size_t length, pv_memory *memory, pv_solution *solution,
                      pv_error *error) {
  pv_score claimed;
  return pv_read_scored_solution(model, bytes, length, memory, solution, &claimed, error);
}
