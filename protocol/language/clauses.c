#include "protocol/language/clauses.h"

#include "engine/model/language/limits.h"
#include "protocol/json/sections.h"
#include "protocol/language/definitions.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_LOCALS = 10000000 };

bool pv_add_locals(pv_reader *reader, int64_t count) {
  reader->locals_ever += count;
  if (reader->locals_ever > MOST_LOCALS)
    return pv_reject(reader, "a problem has at most %d local variables and parameters, counting the items of arrays",
                     MOST_LOCALS);
  pv_fault fault;
  if (!pv_take_room(reader->model, &reader->model->other_count, count, &fault))
    return pv_reject(reader, "%s", fault.detail);
  reader->open_locals += (int32_t)count;
  return true;
}

static bool read_local(pv_reader *reader, json_t *value, void *target) {
  pv_declaration **next = target;
  pv_declaration *declared = (*next)++;
  if (!pv_read_declaration(reader, value, declared))
    return false;
  declared->reported = false;
  declared->first = reader->open_locals;
  if (!pv_add_locals(reader, abs(declared->size)))
    return false;
  pv_declare_local(reader->model, declared);
  pv_scope_bind(&reader->scope, reader->scratch, declared->name, declared->expression);
  return true;
}

bool pv_read_locals(pv_reader *reader, json_t *value, void *target) {
  pv_guarded_clause *clause = target;
  pv_declaration *next = pv_keep(&reader->model->memory, json_object_size(value), sizeof *next);
  clause->declarations = next;
  clause->declaration_count = (int32_t)json_object_size(value);
  return pv_read_members(reader, value, read_local, (void *)&next);
}

static bool push_constraint(pv_reader *reader, json_t *value, void *target) {
  (void)target;
  pv_constraint constraint = {0};
  if (!pv_read_constraint(reader, value, &constraint))
    return false;
  pv_push_operand(reader, constraint.require, NULL);
  return true;
}

/* An empty list leaves `all` as it is. */
static bool read_conjunction(pv_reader *reader, json_t *value, const pv_expression **all) {
  int32_t first = reader->operands.count;
  int32_t blamed = -1;
  if (!pv_read_items(reader, value, push_constraint, NULL))
    return false;
  if (json_array_size(value) > 1 && !pv_reduce(reader, pv_resolve_operator(reader, "and"), first, NULL, &blamed))
    return false;
  if (json_array_size(value))
    *all = pv_pop_operand(reader);
  return true;
}

static bool read_body(pv_reader *reader, json_t *value, const pv_expression **body) {
  reader->open_bodies++;
  bool accepted = read_conjunction(reader, value, body);
  reader->open_bodies--;
  return accepted;
}

bool pv_read_guard(pv_reader *reader, json_t *value, void *target) {
  return read_conjunction(reader, value, &((pv_guarded_clause *)target)->when);
}

static bool read_then(pv_reader *reader, json_t *value, void *target) {
  return read_body(reader, value, &((pv_guarded_clause *)target)->then);
}

bool pv_read_clause(pv_reader *reader, json_t *value, const pv_key *keys, pv_guarded_clause *clause) {
  pv_scope outer = reader->scope;
  reader->scope = (pv_scope){.outer = &outer};
  bool accepted = pv_read_object(reader, value, keys, clause);
  pv_scope_release(&reader->scope, reader->scratch);
  reader->scope = outer;
  if (!clause->when)
    clause->when = pv_make_boolean(reader->model, true);
  return accepted;
}

static const pv_key clause_keys[] = {
    {"variables", .read = pv_read_locals}, {"when", .read = pv_read_guard}, {"then", .read = read_then}, {0}};
static const pv_key exists_keys[] = {{"variables", .read = pv_read_locals}, {"when", .read = pv_read_guard}, {0}};

static bool read_listed_clause(pv_reader *reader, json_t *value, void *target) {
  pv_open_form *open = target;
  pv_guarded_clause *clause = &open->clauses[open->clause_count++];
  if (!pv_read_clause(reader, value, clause_keys, clause))
    return false;
  if (open->first_local == 0 && !reader->open_definitions && !reader->in_improve) {
    pv_text text = {.memory = reader->scratch};
    pv_write_json(&text, value);
    clause->text = pv_keep_text(&reader->model->memory, text.at, text.length);
    pv_release(reader->scratch, text.at);
  }
  return true;
}

static bool read_clauses(pv_reader *reader, json_t *value, void *target) {
  pv_open_form *open = target;
  open->clauses = pv_keep(&reader->model->memory, json_array_size(value), sizeof *open->clauses);
  return pv_read_items(reader, value, read_listed_clause, open);
}

static bool read_else(pv_reader *reader, json_t *value, void *target) {
  return read_body(reader, value, &((pv_open_form *)target)->otherwise);
}

static const pv_key cond_keys[] = {
    {"clauses", .read = read_clauses, .required = true}, {"else", .read = read_else}, {0}};
static const pv_key choice_keys[] = {{"clauses", .read = read_clauses, .required = true}, {0}};

static bool read_form(pv_reader *reader, pv_op op, json_t *value, pv_open_form *open) {
  if (op != PV_OP_EXISTS)
    return pv_read_object(reader, value, op == PV_OP_COND ? cond_keys : choice_keys, open);
  open->clauses = pv_keep(&reader->model->memory, 1, sizeof *open->clauses);
  open->clause_count = 1;
  return pv_read_clause(reader, value, exists_keys, open->clauses);
}

static const pv_expression *close_form(pv_reader *reader, pv_op op, pv_open_form *open) {
  pv_model *model = reader->model;
  open->form = pv_keep(&model->memory, 1, sizeof *open->form);
  open->form->recursive = model->unbounded;
  pv_fault fault;
  const pv_expression *node = pv_close_form(model, open, reader->scratch, &fault)
                                  ? pv_make_form(model, op, open->form, open->captured, &fault)
                                  : NULL;
  pv_release(reader->scratch, (void *)open->captured.at);
  if (!node)
    pv_reject(reader, "%s", fault.detail);
  return node;
}

bool pv_push_form(pv_reader *reader, pv_op op, json_t *value) {
  pv_open_form open = {.first_local = reader->open_locals};
  if (!pv_descend(reader) || !read_form(reader, op, value, &open))
    return false;
  pv_ascend(reader);
  open.local_count = reader->open_locals - open.first_local;
  reader->open_locals = open.first_local;
  const pv_expression *node = reader->survey ? &pv_unknown : close_form(reader, op, &open);
  if (node)
    pv_push_operand(reader, node, NULL);
  return node != NULL;
}
