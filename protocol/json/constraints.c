/* The `constraints` section. */
#include "engine/model/language/typing.h"
#include "protocol/json/deferred.h"
#include "protocol/json/sections.h"
#include "protocol/language/expressions.h"

static bool read_require(pv_reader *reader, json_t *value, void *target) {
  pv_constraint *constraint = target;
  constraint->require = pv_read_expression(reader, value);
  if (!constraint->require)
    return false;
  if (constraint->require->type == PV_TYPE_ARRAY)
    return pv_reject(reader, "a constraint must be Boolean, but this is an array; and(...) requires all of its items");
  if (constraint->require->type == PV_TYPE_TASK)
    return pv_reject(reader, "a constraint must be Boolean, but this is a task");
  return constraint->require->type == PV_TYPE_BOOL ||
         pv_reject(reader, "a constraint must be Boolean, but this is %s; compare it with something",
                   pv_describe_type(constraint->require, (char[PV_LONGEST_TYPE]){0}));
}

static bool read_name(pv_reader *reader, json_t *value, void *target) {
  pv_constraint *constraint = target;
  return pv_read_kept_text(reader, value, &constraint->name);
}

static bool read_consistency(pv_reader *reader, json_t *value, void *target) {
  static const pv_choice levels[] = {{"bounds", PV_CONSISTENCY_BOUNDS}, {"domain", PV_CONSISTENCY_DOMAIN}, {0}};
  int level = 0;
  if (!pv_read_choice(reader, value, levels, &level))
    return false;
  ((pv_constraint *)target)->consistency = (pv_consistency)level;
  return true;
}

static const pv_key constraint_keys[] = {
    {"require", .read = read_require, .required = true},
    {"name", .read = read_name},
    {"consistency", .read = read_consistency},
    {0},
};

/* Whether it is meant as {"require": ...}, even if misspelt, rather than as a tree. */
static bool is_wrapped(pv_reader *reader, json_t *value) {
  for (void *member = json_object_iter(value); member; member = json_object_iter_next(value, member)) {
    const char *name = json_object_iter_key(member);
    pv_spelling spelling = {.word = name};
    for (const pv_key *key = constraint_keys; key->name; key++)
      pv_spelling_offer(&spelling, key->name);
    if (spelling.nearest && !pv_look_up_operator(reader, name))
      return true;
  }
  return false;
}

bool pv_read_constraint(pv_reader *reader, json_t *value, pv_constraint *constraint) {
  bool wrapped = json_object_get(value, "require") || is_wrapped(reader, value);
  return wrapped ? pv_read_object(reader, value, constraint_keys, constraint) : read_require(reader, value, constraint);
}

static bool read_constraint(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  pv_constraint constraint = {0};
  if (!pv_read_constraint(reader, value, &constraint))
    return false;
  PV_PUSH(&model->memory, model->constraints, constraint);
  return true;
}

bool pv_read_constraints(pv_reader *reader, json_t *value, void *target) {
  return reader->deferred.length ? pv_read_deferred(reader, read_constraint, target)
                                 : pv_read_items(reader, value, read_constraint, target);
}
