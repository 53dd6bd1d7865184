/* The items of a FlatZinc file, in one pass. */
#include "protocol/flatzinc/flatzinc.h"

#include "engine/model/open_values.h"
#include "engine/systems/systems.h"
#include "protocol/flatzinc/reader.h"

static bool skip_predicate(pv_flat_lexer *lexer) {
  return pv_flat_expect(lexer, PV_FLAT_NAME, "a name") && pv_flat_expect(lexer, '(', "\"(\"") &&
         pv_flat_skip_past(lexer, ')') && pv_flat_expect(lexer, ';', "\";\"");
}

static bool begins_declaration(const pv_flat_lexer *lexer) {
  static const char *const openings[] = {"var", "array", "int", "bool", "float", "set"};
  for (size_t i = 0; i < sizeof openings / sizeof *openings; i++)
    if (pv_flat_is(pv_flat_token(lexer), openings[i]))
      return true;
  return false;
}

/* Of the reader's `arguments`. The fault is the first one, in case narrower assumptions do not help. */
static const pv_expression *make_constraint(pv_flat_reader *reader, const pv_flat_predicate *predicate,
                                            pv_fault *fault) {
  pv_fault later;
  fault->argument = -1;
  for (;; fault = &later) {
    const pv_expression *test =
        pv_make_flat_constraint(reader->model, predicate, reader->arguments.at, reader->arguments.count, fault);
    if (test || !pv_narrow_flat_assumptions(reader))
      return test;
  }
}

static bool read_constraint(pv_flat_reader *reader) {
  pv_flat_lexer *lexer = &reader->lexer;
  pv_slice name = pv_flat_token(lexer);
  size_t place = lexer->start;
  if (!pv_flat_expect(lexer, PV_FLAT_NAME, "the name of a predicate"))
    return false;
  const pv_flat_predicate *predicate = pv_find_flat_predicate(name.at, name.length);
  if (!predicate)
    return pv_flat_refuse(lexer, place, 422, "unknown predicate \"%.*s\"", pv_flat_shown(name), name.at);
  pv_flat_notes notes = {0};
  if (!pv_read_flat_arguments(reader) || !pv_read_flat_annotations(reader, &notes) ||
      !pv_flat_expect(lexer, ';', "\";\""))
    return false;
  pv_fault fault;
  const pv_expression *test = make_constraint(reader, predicate, &fault);
  if (!test) {
    bool blames_one = fault.argument >= 0 && fault.argument < reader->places.count;
    return pv_flat_refuse(lexer, blames_one ? reader->places.at[fault.argument] : place, 422, "%s", fault.detail);
  }
  PV_PUSH(&reader->model->memory, reader->model->constraints,
          (pv_constraint){.require = test, .consistency = notes.consistency});
  return true;
}

static bool read_goal(pv_flat_reader *reader) {
  pv_flat_lexer *lexer = &reader->lexer;
  if (pv_flat_take_word(lexer, "satisfy"))
    return true;
  bool maximize = pv_flat_take_word(lexer, "maximize");
  if (!maximize && !pv_flat_take_word(lexer, "minimize"))
    return pv_flat_unexpected(lexer, "\"satisfy\", \"minimize\" or \"maximize\"");
  size_t place = lexer->start;
  pv_flat_argument goal = {0};
  if (!pv_read_flat_value(reader, &goal))
    return false;
  if (!goal.node || goal.is_array || pv_system_of_value(goal.node) == &pv_set_system)
    return pv_flat_refuse(lexer, place, 422, "an objective must be an integer or a float");
  PV_PUSH(&reader->model->memory, reader->model->objectives, (pv_objective){goal.node, maximize});
  return true;
}

static bool read_items(pv_flat_reader *reader) {
  pv_flat_lexer *lexer = &reader->lexer;
  for (;;) {
    bool is_predicate = pv_flat_take_word(lexer, "predicate");
    if (!is_predicate && !begins_declaration(lexer))
      break;
    if (!(is_predicate ? skip_predicate(lexer) : pv_read_flat_declaration(reader)))
      return false;
  }
  pv_settle_flat_bounds(reader);
  while (pv_flat_take_word(lexer, "constraint"))
    if (!read_constraint(reader))
      return false;
  if (begins_declaration(lexer))
    return pv_flat_refuse(lexer, lexer->start, 400, "declarations must come before the constraints");
  if (!pv_flat_take_word(lexer, "solve"))
    return pv_flat_unexpected(lexer, "a declaration, \"constraint\" or \"solve\"");
  return pv_read_flat_annotations(reader, &(pv_flat_notes){.is_of_solve = true}) && read_goal(reader) &&
         pv_flat_expect(lexer, ';', "\";\"") && pv_flat_expect(lexer, PV_FLAT_END, "nothing after the solve item");
}

typedef struct reading {
  pv_flat_reader reader;
  bool accepted;
} reading;

static void read_file(void *context) {
  reading *job = context;
  pv_flat_reader *reader = &job->reader;
  pv_model *model = reader->model;
  reader->word.memory = &reader->scratch;
  reader->integers = pv_allocate(&reader->scratch, PV_SHARED_COUNT, sizeof(const pv_expression *));
  model->flat_outputs = reader->outputs = pv_keep(&model->memory, 1, sizeof *reader->outputs);
  pv_flat_argument yes = {.node = pv_make_boolean(model, true)};
  pv_flat_argument no = {.node = pv_make_boolean(model, false)};
  pv_add_flat_symbol(&reader->symbols, &reader->scratch, (pv_slice){"true", strlen("true")}, yes);
  pv_add_flat_symbol(&reader->symbols, &reader->scratch, (pv_slice){"false", strlen("false")}, no);
  pv_flat_advance(&reader->lexer);
  if (!read_items(reader))
    return;
  if (reader->is_infeasible) {
    PV_PUSH(&model->memory, model->constraints, (pv_constraint){.require = no.node, .name = "an empty domain"});
    model->assumes_bounds = false;
  }
  pv_review_flat_assumptions(reader);
  model->hint.open = pv_new_open_values(model, &model->memory);
  job->accepted = true;
}

bool pv_read_flatzinc(pv_tokens *tokens, pv_model *model) {
  reading job = {.reader = {.lexer = {.text = tokens->text, .error = tokens->error},
                            .model = model,
                            .scratch = {.budget = model->memory.budget}}};
  if (model->may_lack_tasks)
    return pv_refuse_token(tokens, 422, "a plan needs tasks, and FlatZinc has none");
  bool fitted = pv_memory_try(read_file, &job);
  pv_memory_clear(&job.reader.scratch);
  if (!fitted)
    pv_memory_exhausted();
  return job.accepted;
}
