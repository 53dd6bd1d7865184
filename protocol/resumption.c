/* A checkpoint is a flat object of integers, with a seal over them all: a damaged bound would be a false proof. */
#include "protocol/resumption.h"

#include "engine/model/open_values.h"
#include "engine/model/solving/strategy.h"
#include "engine/model/solving/thorough.h"
#include "engine/support/random.h"
#include "protocol/json/assignment.h"
#include "protocol/report.h"
#include "protocol/solution.h"

#include <string.h>

enum { VERSION = 1 };

/* Stores keep these names, and the seal depends on their order. */
enum {
  MICROSECONDS,
  STALLED,
  NODES,
  FAILURES,
  PROPAGATIONS,
  MEMORY_BYTES,
  SOLUTION_COUNT,
  SUGGESTIONS,
  ALLOWANCE,
  UNGUIDED,
  LANDMARK,
  LANDMARK_HASH,
  FIELD_COUNT
};
static const char *const field_names[FIELD_COUNT] = {"microseconds", "stalled",      "nodes",          "failures",
                                                     "propagations", "memory_bytes", "solution_count", "suggestions",
                                                     "allowance",    "unguided",     "landmark",       "landmark_hash"};

/* Of a task in a checkpoint: its mode, or -1 if it is absent; its start; and its end. */
enum { NUMBERS_FOR_A_TASK = 3 };

static int64_t to_microseconds(double seconds) {
  return seconds > 0 ? (int64_t)(seconds * 1e6 + 0.5) : 0;
}

static void flatten(const pv_checkpoint *state, int64_t *fields) {
  fields[MICROSECONDS] = to_microseconds(state->statistics.seconds);
  fields[STALLED] = to_microseconds(state->stalled);
  fields[NODES] = state->statistics.nodes;
  fields[FAILURES] = state->statistics.failures;
  fields[PROPAGATIONS] = state->statistics.propagations;
  fields[MEMORY_BYTES] = state->statistics.memory_bytes;
  fields[SOLUTION_COUNT] = state->solution_count;
  fields[SUGGESTIONS] = state->suggestions;
  fields[ALLOWANCE] = state->allowance;
  fields[UNGUIDED] = state->unguided;
  fields[LANDMARK] = state->landmark.number;
  fields[LANDMARK_HASH] = state->landmark.hash;
}

static pv_checkpoint unflatten(const int64_t *fields) {
  return (pv_checkpoint){.statistics = {(double)fields[MICROSECONDS] / 1e6, fields[NODES], fields[FAILURES],
                                        fields[PROPAGATIONS], fields[MEMORY_BYTES]},
                         .stalled = (double)fields[STALLED] / 1e6,
                         .solution_count = fields[SOLUTION_COUNT],
                         .suggestions = fields[SUGGESTIONS],
                         .allowance = fields[ALLOWANCE],
                         .unguided = fields[UNGUIDED],
                         .landmark = {fields[LANDMARK], fields[LANDMARK_HASH]}};
}

static uint64_t seal_list(uint64_t seal, const int64_t *items, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    seal = pv_mix(seal + (uint64_t)items[i] + 1);
  return pv_mix(seal + (uint64_t)count);
}

static int64_t seal_of(const int64_t *fields, const pv_checkpoint *state) {
  uint64_t seal = seal_list(0, fields, FIELD_COUNT);
  seal = seal_list(seal, state->objective.at, state->objective.count);
  return (int64_t)(seal_list(seal, state->bound.at, state->bound.count) & PV_JSON_MAX);
}

static bool hides_a_part(const pv_model *model) {
  bool hides = model->hidden_tasks;
  for (int32_t d = 0; d < model->declarations.count && !hides; d++)
    hides = !model->declarations.at[d].reported;
  return hides;
}

static void write_key(pv_text *out, const char *key) {
  pv_text_add(out, ",\"");
  pv_text_add(out, key);
  pv_text_add(out, "\":");
}

static void write_items(pv_text *out, const int64_t *items, int32_t count) {
  for (int32_t i = 0; i < count; i++) {
    if (out->at[out->length - 1] != '[')
      pv_text_append(out, ",", 1);
    pv_text_integer(out, items[i]);
  }
}

static void write_list(pv_text *out, const char *key, const int64_t *items, int32_t count) {
  write_key(out, key);
  pv_text_add(out, "[");
  write_items(out, items, count);
  pv_text_add(out, "]");
}

static void write_whole_solution(pv_text *out, const pv_model *model, const pv_solution *solution) {
  write_list(out, "values", solution->values, model->value_count);
  if (model->is_open) {
    write_key(out, "open");
    pv_write_open_values(out, model, solution);
  }
  pv_text_add(out, ",\"tasks\":[");
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_placement *placed = &solution->tasks[t];
    write_items(out, (int64_t[]){placed->present ? placed->mode : -1, placed->start, placed->end}, NUMBERS_FOR_A_TASK);
  }
  pv_text_add(out, "]");
}

void pv_write_checkpoint(pv_text *out, const pv_model *model, const pv_solver *solver) {
  pv_checkpoint state = pv_solver_checkpoint(solver);
  int64_t fields[FIELD_COUNT];
  flatten(&state, fields);
  pv_text_add(out, "{\"version\":");
  pv_text_integer(out, VERSION);
  for (int i = 0; i < FIELD_COUNT; i++)
    if (fields[i]) {
      write_key(out, field_names[i]);
      pv_text_integer(out, fields[i]);
    }
  write_list(out, "objective", state.objective.at, state.objective.count);
  write_list(out, "bound", state.bound.at, state.bound.count);
  write_key(out, "seal");
  pv_text_integer(out, seal_of(fields, &state));
  const pv_solution *solution = pv_solver_result(solver)->solution;
  if (solution && hides_a_part(model))
    write_whole_solution(out, model, solution);
  pv_text_add(out, "}");
}

typedef struct reading {
  pv_solver *solver;
  const pv_model *model;
  pv_slice text, solution;
  pv_error *error;
  pv_memory scratch; /* has no budget, so that a solve at its memory limit keeps its result */
  bool accepted;
} reading;

static bool refuse_field(const reading *job, const char *key) {
  return pv_refuse(job->error, 422, "the checkpoint is damaged: its \"%s\" is missing or does not fit the problem",
                   key);
}

static bool read_list(const reading *job, const json_t *root, const char *key, int64_t *items, size_t count) {
  const json_t *list = json_object_get(root, key);
  bool fits = json_is_array(list) && json_array_size(list) == count;
  for (size_t i = 0; fits && i < count; i++) {
    fits = json_is_integer(json_array_get(list, i));
    items[i] = json_integer_value(json_array_get(list, i));
  }
  return fits || refuse_field(job, key);
}

static bool read_score(const reading *job, const json_t *root, const char *key, pv_score *score) {
  score->count = json_array_size(json_object_get(root, key)) ? job->model->objectives.count : 0;
  return read_list(job, root, key, score->at, (size_t)score->count);
}

static bool read_state(const reading *job, const json_t *root, pv_checkpoint *state) {
  int64_t version = json_integer_value(json_object_get(root, "version"));
  if (version < 1)
    return pv_refuse(job->error, 422, "the checkpoint is damaged: it is not a JSON object with a version");
  if (version > VERSION)
    return pv_refuse(job->error, 422, "the checkpoint has version %lld, and this program reads none after %d",
                     (long long)version, VERSION);
  int64_t fields[FIELD_COUNT];
  for (int i = 0; i < FIELD_COUNT; i++) {
    const json_t *field = json_object_get(root, field_names[i]);
    fields[i] = json_integer_value(field);
    if (field && (!json_is_integer(field) || fields[i] < 0))
      return refuse_field(job, field_names[i]);
  }
  *state = unflatten(fields);
  if (!read_score(job, root, "objective", &state->objective) || !read_score(job, root, "bound", &state->bound))
    return false;
  return json_integer_value(json_object_get(root, "seal")) == seal_of(fields, state) ||
         pv_refuse(job->error, 422, "the checkpoint is damaged: its contents do not match its seal");
}

static bool is_json_range(int64_t value) {
  return value >= -PV_JSON_MAX && value <= PV_JSON_MAX;
}

/* The open variables that are reported, or else all. The reported come first, as when they were numbered. */
static bool read_open_values(reading *job, const json_t *values, bool all, pv_solution *solution) {
  const pv_model *model = job->model;
  pv_error cause;
  pv_reader reader = {.scratch = &job->scratch, .error = &cause};
  pv_assignment assignment = {model, &job->scratch, solution, .sink = pv_sink_in(&job->scratch)};
  for (int reported = 1; reported >= !all; reported--)
    for (int32_t d = 0; d < model->declarations.count; d++) {
      const pv_declaration *declared = &model->declarations.at[d];
      if (declared->system && declared->reported == reported &&
          !pv_read_open_variable(&reader, json_object_get(values, declared->name), &assignment, declared))
        return pv_refuse(job->error, 422, "a stored solution is damaged: \"%.100s\" is missing or cannot be read",
                         declared->name);
    }
  return true;
}

static bool read_whole_solution(reading *job, const json_t *root, pv_solution *solution) {
  const pv_model *model = job->model;
  size_t count = NUMBERS_FOR_A_TASK * (size_t)model->tasks.count;
  int64_t *numbers = pv_keep(&job->scratch, count, sizeof *numbers);
  *solution = pv_new_solution(model, &job->scratch);
  if (!read_list(job, root, "values", solution->values, (size_t)model->value_count) ||
      !read_list(job, root, "tasks", numbers, count) ||
      !read_open_values(job, json_object_get(root, "open"), true, solution))
    return false;
  for (int32_t t = 0; t < model->tasks.count; t++, numbers += NUMBERS_FOR_A_TASK) {
    if (numbers[0] < -1 || numbers[0] > INT32_MAX || !is_json_range(numbers[1]) || !is_json_range(numbers[2]))
      return refuse_field(job, "tasks");
    solution->tasks[t] =
        (pv_placement){numbers[1], numbers[2], numbers[0] < 0 ? 0 : (int32_t)numbers[0], .present = numbers[0] >= 0};
  }
  return true;
}

static bool read_stored_solution(reading *job, pv_solution *solution) {
  pv_error cause;
  if (job->solution.length == 0)
    return pv_refuse(job->error, 422, "the checkpoint counts a solution, but none was stored with it");
  return pv_read_solution(job->model, job->solution.at, job->solution.length, &job->scratch, solution, &cause) ||
         pv_refuse(job->error, cause.status == 413 ? 413 : 422, "the stored solution cannot be read: %.400s",
                   cause.detail);
}

static bool check(reading *job, const pv_solution *solution, const pv_score *objective) {
  pv_verdict verdict;
  if (solution->open)
    solution->open->claimed = *objective;
  if (!pv_check_thoroughly(job->model, solution, NULL, &job->scratch, &verdict) &&
      !pv_is_unrefuted(job->model, &verdict))
    return pv_refuse(job->error, 422, "the stored solution breaks the rule at %.100s: %.300s", verdict.pointer,
                     verdict.detail);
  return (verdict.objective.count == objective->count &&
          memcmp(verdict.objective.at, objective->at, (size_t)objective->count * sizeof *objective->at) == 0) ||
         pv_refuse(job->error, 422, "the stored solution does not have the objective that its checkpoint states");
}

static void resume(void *context) {
  reading *job = context;
  const json_t *root = job->text.length ? pv_parse_quietly(&job->scratch, job->text) : NULL;
  pv_checkpoint state = {0};
  pv_solution solution = {0};
  if (!read_state(job, root, &state))
    return;
  bool has_solution = state.solution_count > 0;
  if (has_solution &&
      !((hides_a_part(job->model) ? read_whole_solution(job, root, &solution) : read_stored_solution(job, &solution)) &&
        check(job, &solution, &state.objective)))
    return;
  if (!pv_solver_resume(job->solver, &state, has_solution ? &solution : NULL))
    pv_memory_exhausted();
  job->accepted = true;
}

static bool run(void (*work)(void *context), reading job) {
  if (!pv_memory_try(work, &job))
    pv_refuse(job.error, 413, "there is not enough memory to resume the solve");
  pv_memory_clear(&job.scratch);
  return job.accepted;
}

bool pv_resume_solver(pv_solver *solver, const pv_model *model, pv_slice checkpoint, pv_slice solution,
                      pv_error *error) {
  return run(resume, (reading){solver, model, checkpoint, solution, .error = error});
}

bool pv_must_recall(const pv_model *model) {
  return pv_enumerates(model);
}

static bool read_output(const json_t *value, const pv_declaration *declared, int64_t *values) {
  bool fits = declared->size < 0 || (json_is_array(value) && json_array_size(value) == (size_t)declared->size);
  for (int32_t i = 0; fits && i < pv_values_in(declared); i++) {
    const json_t *item = declared->size < 0 ? value : json_array_get(value, (size_t)i);
    fits = json_is_boolean(item) || json_is_integer(item);
    values[declared->first + i] = json_is_true(item) + json_integer_value(item);
  }
  return fits;
}

static void recall(void *context) {
  reading *job = context;
  const pv_model *model = job->model;
  const json_t *root = job->text.length ? pv_parse_quietly(&job->scratch, job->text) : NULL;
  const json_t *output = json_object_get(json_object_get(root, "solution"), "values");
  if (!json_is_object(output)) {
    pv_refuse(job->error, 422, "a stored solution event is damaged: it is not a JSON object with a solution");
    return;
  }
  pv_solution solution = pv_new_solution(model, &job->scratch);
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declared = &model->declarations.at[d];
    if (declared->reported && !declared->system &&
        !read_output(json_object_get(output, declared->name), declared, solution.values)) {
      pv_refuse(job->error, 422, "a stored solution event is damaged: \"%.100s\" is missing or has the wrong shape",
                declared->name);
      return;
    }
  }
  job->accepted = read_open_values(job, output, false, &solution);
  if (job->accepted)
    pv_solver_exclude(job->solver, &solution);
}

bool pv_recall_solution(pv_solver *solver, const pv_model *model, pv_slice event, pv_error *error) {
  return run(recall, (reading){solver, model, event, .error = error});
}
