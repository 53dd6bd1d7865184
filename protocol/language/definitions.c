/* The `definitions` section, and the survey of its bodies. */
#include "protocol/language/definitions.h"

#include "protocol/json/sections.h"
#include "protocol/language/lexer.h"

#include <string.h>

enum { MOST_DEFINITIONS = 1000 };

const pv_expression pv_unknown = {.op = PV_OP_VARIABLE, .type = PV_TYPE_BOOL, .depth = 1, .size = 1, .high = 1};

static bool read_parameter(pv_reader *reader, json_t *value, void *target) {
  pv_definition *definition = target;
  const char *name = NULL;
  if (!pv_read_text(reader, value, &name))
    return false;
  if (!*name)
    return pv_reject(reader, "a parameter's name cannot be empty");
  if (json_object_get(json_object_get(definition->source, "variables"), name))
    return pv_reject(reader, "\"%.100s\" is both a parameter and a variable of this definition", name);
  return pv_names_add(&definition->parameters, reader->scratch, name) < 0 ||
         pv_reject(reader, "duplicate parameter \"%.100s\"", name);
}

static bool read_parameters(pv_reader *reader, json_t *value, void *target) {
  return pv_read_items(reader, value, read_parameter, target);
}

/* For a key that the other of the two tables reads. */
static bool pass_over(pv_reader *reader, json_t *value, void *target) {
  (void)reader;
  (void)value;
  (void)target;
  return true;
}

static const pv_key head_keys[] = {
    {"parameters", .read = read_parameters}, {"variables", .read = pass_over}, {"constraints", .read = pass_over}, {0}};
static const pv_key body_keys[] = {{"parameters", .read = pass_over},
                                   {"variables", .read = pv_read_locals},
                                   {"constraints", .read = pv_read_guard},
                                   {0}};

static bool check_name(pv_reader *reader, const char *name) {
  static const char *const taken[] = {"true", "false", "require"};
  pv_token token = pv_first_token(name);
  if (token.kind != PV_TOKEN_WORD || token.length != strlen(name))
    return pv_reject(reader, "a definition's name has only letters, digits and \"_\", and does not begin with a digit");
  if (pv_find_operator(reader->catalogue, name, token.length))
    return pv_reject(reader, "\"%.100s\" is already an operator; give the definition another name", name);
  for (size_t i = 0; i < sizeof taken / sizeof *taken; i++)
    if (strcmp(name, taken[i]) == 0)
      return pv_reject(reader, "\"%s\" is a word of the language; give the definition another name", name);
  return true;
}

static bool read_head(pv_reader *reader, json_t *value, void *target) {
  pv_definitions *all = target;
  const char *name = pv_current_step(reader).key;
  if (!check_name(reader, name))
    return false;
  pv_definition *definition = &all->at[all->names.list.count];
  name = pv_keep_text(&reader->model->memory, name, strlen(name));
  *definition = (pv_definition){.callee = {.name = name, .op = PV_OP_EXISTS},
                                .source = value,
                                .length = json_dumpb(value, NULL, 0, JSON_COMPACT | JSON_ENCODE_ANY)};
  pv_names_add(&all->names, reader->scratch, name);
  return pv_read_object(reader, value, head_keys, definition);
}

bool pv_read_definition(pv_reader *reader, const pv_definition *definition, int32_t first, pv_guarded_clause *body) {
  pv_reader outside = *reader;
  reader->scope = (pv_scope){.outer = pv_outermost_scope(&outside.scope)};
  for (int32_t p = 0; p < definition->parameters.list.count; p++)
    pv_scope_bind(&reader->scope, reader->scratch, definition->parameters.list.at[p], reader->operands.at[first + p]);
  memset(&reader->path, 0, sizeof reader->path);
  pv_enter_key(reader, "definitions");
  pv_enter_key(reader, definition->callee.name);
  reader->open_definitions++;
  reader->in_improve = false;
  bool accepted = pv_descend(reader) && pv_read_clause(reader, definition->source, body_keys, body);
  pv_scope_release(&reader->scope, reader->scratch);
  pv_release(reader->scratch, reader->path.at);
  reader->scope = outside.scope;
  reader->path = outside.path;
  reader->nesting = outside.nesting;
  reader->in_improve = outside.in_improve;
  reader->open_definitions--;
  reader->operands.count = reader->sources.count = first;
  return accepted;
}

bool pv_survey_call(pv_reader *reader, const pv_operator *callee) {
  pv_definitions *all = reader->definitions;
  all->mention_tasks |= callee->takes_task || callee->op >= PV_OP_MAKESPAN;
  if (!pv_is_definition(callee))
    return true;
  pv_call_site site = {(int32_t)((const pv_definition *)callee - all->at), reader->open_bodies > 0};
  if (site.callee == all->forbidden && !site.waits)
    return pv_reject(reader,
                     "this call of \"%.100s\" leads back to \"%.100s\" without end; a definition may call itself only "
                     "inside a \"then\" or an \"else\"",
                     callee->name, reader->survey->callee.name);
  for (int32_t i = 0; i < reader->survey->calls.count; i++) {
    if (reader->survey->calls.at[i].callee == site.callee) {
      reader->survey->calls.at[i].waits &= site.waits;
      return true;
    }
  }
  PV_PUSH(reader->scratch, reader->survey->calls, site);
  return true;
}

void pv_survey_name(pv_reader *reader, const char *name) {
  const pv_scope *top = pv_outermost_scope(&reader->scope);
  int32_t number = pv_names_find(&top->names, name);
  if (number >= 0 && top->meanings.at[number] == pv_scope_find(&reader->scope, name))
    PV_PUSH(reader->scratch, reader->survey->variables, number);
}

static bool survey(pv_reader *reader, pv_definition *definition) {
  int32_t first = reader->operands.count;
  int32_t open_locals = reader->open_locals;
  int32_t open_bodies = reader->open_bodies;
  int32_t nesting = reader->nesting;
  for (int32_t p = 0; p < definition->parameters.list.count; p++)
    pv_push_operand(reader, &pv_unknown, NULL);
  reader->survey = definition;
  reader->open_bodies = reader->nesting = 0;
  bool accepted = pv_read_definition(reader, definition, first, &(pv_guarded_clause){0});
  reader->survey = NULL;
  reader->open_locals = open_locals;
  reader->open_bodies = open_bodies;
  reader->nesting = nesting;
  return accepted;
}

/* Follows the calls that do not wait. One that closes a cycle is found again by a second survey, for its place. */
static bool check_cycles(pv_reader *reader, pv_definition *definition) {
  pv_definitions *all = reader->definitions;
  if (definition->visit)
    return true;
  definition->visit = all->visits = 1;
  definition->on_path = true;
  for (int32_t i = 0; i < definition->calls.count; i++) {
    pv_call_site site = definition->calls.at[i];
    if (!site.waits && all->at[site.callee].on_path) {
      all->forbidden = site.callee;
      return survey(reader, definition);
    }
    if (!site.waits && !check_cycles(reader, &all->at[site.callee]))
      return false;
  }
  definition->on_path = false;
  return true;
}

static void visit(pv_definitions *all, const pv_definition *definition) {
  for (int32_t i = 0; i < definition->calls.count; i++) {
    pv_definition *callee = &all->at[definition->calls.at[i].callee];
    if (callee->visit != all->visits) {
      callee->visit = all->visits;
      visit(all, callee);
    }
  }
}

void pv_visit_callees(pv_definitions *all, const pv_definition *definition) {
  all->visits++;
  visit(all, definition);
}

static bool read_all(pv_reader *reader, json_t *value) {
  if (json_object_size(value) > MOST_DEFINITIONS)
    return pv_reject(reader, "a problem has at most %d definitions", MOST_DEFINITIONS);
  pv_definitions *all = reader->definitions = pv_keep(reader->scratch, 1, sizeof *all);
  all->at = pv_keep(reader->scratch, json_object_size(value), sizeof *all->at);
  all->forbidden = -1;
  if (!pv_read_members(reader, value, read_head, all))
    return false;
  for (int32_t d = 0; d < all->names.list.count; d++)
    if (!survey(reader, &all->at[d]))
      return false;
  for (int32_t d = 0; d < all->names.list.count; d++)
    if (!check_cycles(reader, &all->at[d]))
      return false;
  for (int32_t d = 0; d < all->names.list.count; d++) {
    pv_visit_callees(all, &all->at[d]);
    all->at[d].recursive = all->at[d].visit == all->visits;
  }
  return true;
}

bool pv_read_definitions(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  if (!read_all(reader, value))
    return false;
  pv_text text = {.memory = &model->memory};
  pv_write_json(&text, value);
  model->definitions = text.at;
  return true;
}

pv_definitions *pv_definitions_of(pv_reader *reader) {
  const char *text = reader->model->definitions;
  if (reader->definitions || !text)
    return reader->definitions;
  pv_text word = reader->word; /* the caller's name may be in it */
  reader->word = (pv_text){0};
  pv_model *model = reader->model;
  int64_t term_count = model->term_count, other_count = model->other_count;
  model->term_count = model->other_count = 0; /* they were counted with the problem */
  if (!read_all(reader, pv_parse_quietly(reader->scratch, (pv_slice){text, strlen(text)})))
    reader->definitions = NULL;
  model->term_count = term_count;
  model->other_count = other_count;
  reader->word = word;
  return reader->definitions;
}
