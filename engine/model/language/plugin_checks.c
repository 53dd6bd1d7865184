#include "engine/model/language/plugin_checks.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

static const char not_identifier[] = "is not an identifier: use letters, digits and _, and no digit first";
static const char too_new[] = "uses fields that this version lacks";

static bool is_identifier(const char *name) {
  static const char allowed[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  return *name && (*name < '0' || *name > '9') && name[strspn(name, allowed)] == 0;
}

/* Not empty, and UTF-8. */
static bool is_text(const char *text) {
  if (!text || !*text)
    return false;
  iconv_t converter = iconv_open("UTF-8", "UTF-8");
  if ((intptr_t)converter == -1)
    return false;
  size_t left = strlen(text);
  for (bool goes_on = true; goes_on;) {
    char buffer[256];
    size_t room = sizeof buffer;
    goes_on = iconv(converter, (char **)&text, &left, &(char *){buffer}, &room) == (size_t)-1 && errno == E2BIG;
  }
  iconv_close(converter);
  return left == 0;
}

static bool is_unused(void *const *reserved, size_t size) {
  for (size_t i = 0; i < size / sizeof *reserved; i++)
    if (reserved[i])
      return false;
  return true;
}

static bool is(const char *name, const char *other) {
  return name && strcmp(name, other) == 0;
}

static const char *fault_in_new_operator(const char *name, const char *summary) {
  if (!is_identifier(name))
    return not_identifier;
  /* A document reads these as something other than an operator. */
  if (is(name, "true") || is(name, "false") || is(name, "require"))
    return "clashes with a reserved name";
  return is_text(summary) ? NULL : "has no `summary` in UTF-8";
}

static void name_rival(const pv_operator *rival, pv_text *complaint) {
  pv_text_add(complaint, rival->plugin ? "one of the plugin " : "a built-in one");
  if (rival->plugin)
    pv_text_quoted(complaint, rival->plugin);
}

static bool complain(pv_text *complaint, const char *kind, const char *name, const char *fault) {
  pv_text_format(complaint, "the %s ", kind);
  pv_text_quoted(complaint, name);
  pv_text_format(complaint, " %s", fault);
  return false;
}

bool pv_admits_plugin(const pv_plugin *plugin, pv_text *complaint) {
  if (plugin->interface_version != PV_INTERFACE_VERSION)
    pv_text_format(complaint, "it was built for interface version %d, but this program has version %d",
                   plugin->interface_version, PV_INTERFACE_VERSION);
  else if (!is_text(plugin->name))
    pv_text_add(complaint, "it has no `name` in UTF-8");
  else if (!is_unused(plugin->reserved, sizeof plugin->reserved))
    pv_text_format(complaint, "it %s", too_new);
  else if (!(plugin->relations && plugin->relations[0]) && !(plugin->systems && plugin->systems[0]))
    pv_text_add(complaint, "it has no `relations` and no `systems`");
  else
    return true;
  return false;
}

static const char *fault_in_parameters(const pv_relation *relation) {
  int count = 0;
  for (; count < PV_MOST_PARAMETERS && relation->parameters[count].name; count++) {
    if (!is_identifier(relation->parameters[count].name))
      return "has a parameter whose name is not an identifier";
    if ((unsigned)relation->parameters[count].shape > PV_MATRIX)
      return "has a parameter of an unknown shape";
  }
  if (relation->flattens && (count != 1 || relation->parameters[0].shape != PV_ARRAY))
    return "flattens, so it must have one parameter, an array";
  return NULL;
}

static const char *fault_in_relation(const pv_relation *relation) {
  const char *fault = fault_in_new_operator(relation->name, relation->summary);
  if (fault)
    return fault;
  if (!relation->holds)
    return "has no `holds`, the predicate that checks solutions";
  if (!relation->post)
    return "has no `post`";
  return is_unused(relation->reserved, sizeof relation->reserved) ? fault_in_parameters(relation) : too_new;
}

bool pv_admits_relation(const pv_catalogue *catalogue, const pv_relation *relation, pv_text *complaint) {
  if (!is_text(relation->name)) {
    pv_text_add(complaint, "an operator has no `name` in UTF-8");
    return false;
  }
  const pv_operator *rival = pv_find_operator(catalogue, relation->name, strlen(relation->name));
  const char *fault = rival ? "clashes with " : fault_in_relation(relation);
  if (fault)
    complain(complaint, "operator", relation->name, fault);
  if (rival)
    name_rival(rival, complaint);
  return !fault;
}

static const char *missing_callback(const pv_system *system) {
  bool has_tests = false;
  bool has_terms = false;
  for (const pv_operation *operation = system->operations; operation && operation->takes; operation++)
    *(operation->gives == PV_SORT_BOOLEAN ? &has_tests : &has_terms) = true;
  const struct {
    bool is_missing;
    const char *fault;
  } callbacks[] = {
      {!system->unify_value, "has no `unify_value`"},
      {!system->unify_variable, "has no `unify_variable`"},
      {!system->print, "has no `print`"},
      {!system->is_determined, "has no `is_determined`"},
      {!system->read_declaration, "has no `read_declaration`"},
      {!system->make, "has no `make`"},
      {!system->describe, "has no `describe`"},
      {!system->write, "has no `write`"},
      {!system->read_value, "has no `read_value`"},
      {!system->allows, "has no `allows`"},
      {has_tests && !system->impose, "has no `impose`, for its operations that give a Boolean"},
      {has_terms && !system->compute, "has no `compute`, for its operations that give no Boolean"},
      {!system->number != !system->rank, "must have both `number` and `rank`, or neither"},
  };
  for (size_t i = 0; i < sizeof callbacks / sizeof *callbacks; i++)
    if (callbacks[i].is_missing)
      return callbacks[i].fault;
  return NULL;
}

static const char *fault_in_system(const pv_catalogue *catalogue, const pv_system *system) {
  if (!is_identifier(system->name))
    return not_identifier;
  int32_t position = 0;
  while (pv_system_at(catalogue, position) && !is(pv_system_at(catalogue, position)->name, system->name))
    position++;
  if (is(system->name, "int") || is(system->name, "bool") || pv_system_at(NULL, position))
    return "clashes with a built-in type";
  if (pv_system_at(catalogue, position))
    return "clashes with one that is loaded already";
  for (const char *const *key = system->keys; key && *key; key++) {
    if (key - system->keys == 16)
      return "has more than 16 `keys`";
    if (!is_identifier(*key) || is(*key, "type") || is(*key, "size"))
      return "has among its `keys` \"type\", \"size\", or one that is not an identifier";
  }
  return is_unused(system->reserved, sizeof system->reserved) ? missing_callback(system) : too_new;
}

bool pv_admits_system(const pv_catalogue *catalogue, const pv_system *system, pv_text *complaint) {
  if (!is_text(system->name)) {
    pv_text_add(complaint, "a system has no `name` in UTF-8");
    return false;
  }
  const char *fault = fault_in_system(catalogue, system);
  return !fault || complain(complaint, "system", system->name, fault);
}

static bool are_letters(const char *takes) {
  const char *rest = takes + (*takes == 't');
  size_t letters = strspn(rest, "sibaS");
  return !rest[letters] || (letters > 0 && (is(rest + letters, "+") || is(rest + letters, "*")));
}

static const char *fault_in_types(const pv_operation *operation) {
  if (!is_unused(operation->reserved, sizeof operation->reserved))
    return too_new;
  if (!are_letters(operation->takes))
    return "has a bad `takes`: use an optional t, then letters of sibaS, and after those an optional + or *";
  if (operation->flattens && !is(operation->takes, "s*"))
    return "flattens, so it must take \"s*\"";
  if ((unsigned)operation->gives > PV_SORT_BOOLEAN)
    return "must give a value of its system, an integer or a Boolean";
  if (operation->gives == PV_SORT_INTEGER &&
      (operation->low >= operation->high || operation->low < -PV_MAX_VALUE || operation->high > PV_MAX_VALUE))
    return "gives an integer, so it needs `low` below `high`, both within PV_MAX_VALUE";
  if (operation->take_apart && operation->gives != PV_SORT_OWN)
    return "has `take_apart`, so it must give a value of its system";
  return operation->evaluate || is(operation->name, "if") ? NULL : "has no `evaluate`, which checks solutions";
}

/* The language itself relies on what some of its operators mean. */
static const char *fault_in_takeover(const pv_operation *operation, const pv_operator *known) {
  bool gives_own = operation->gives == PV_SORT_OWN;
  if (known->op == PV_OP_IF)
    return is(operation->takes, "bss") && gives_own ? NULL : "must take \"bss\" and give a value of its system";
  if (known->op == PV_OP_ELEMENT)
    return is(operation->takes, "Si") && gives_own && operation->partial
               ? NULL
               : "must take \"Si\", give a value of its system, and be `partial`";
  if (is(known->group, "logic") || is(known->group, "guards") || is(known->group, "objective") ||
      is(known->group, "task"))
    return "has the name of an operator that no system may take over";
  if (!strpbrk(operation->takes, "sS"))
    return "takes over an operator, so it needs an operand of its system";
  if (known->takes_text != (operation->takes[0] == 't'))
    return "must take a text first exactly if the operator that it takes over does";
  if ((known->op == PV_OP_EQ || known->op == PV_OP_NE) && !is(operation->takes, "ss"))
    return "must take \"ss\"";
  bool is_test = known->relation || is(known->group, "comparison");
  return is_test && operation->gives != PV_SORT_BOOLEAN ? "takes over a test, so it must give a Boolean" : NULL;
}

static const char *fault_in_operation(const pv_system *system, const pv_operation *operation,
                                      const pv_operator *known) {
  const char *fault = fault_in_types(operation);
  if (fault)
    return fault;
  for (const pv_operation *other = system->operations; other < operation; other++)
    if (operation->name ? is(other->name, operation->name) : !other->name && is(other->takes, operation->takes))
      return "is listed twice";
  if (!operation->name)
    return (is(operation->takes, "i") || is(operation->takes, "a")) && operation->gives == PV_SORT_OWN
               ? NULL
               : "must take \"i\" or \"a\", and give a value of its system";
  if (known)
    return fault_in_takeover(operation, known);
  fault = fault_in_new_operator(operation->name, operation->summary);
  return fault || is_text(operation->signature) ? fault : "has no `signature` in UTF-8";
}

bool pv_admits_operation(const pv_catalogue *catalogue, int32_t first, const pv_system *system,
                         const pv_operation *operation, pv_text *complaint) {
  const char *name = operation->name;
  const pv_operator *known = name ? pv_find_operator(catalogue, name, strlen(name)) : NULL;
  /* Were another plugin's operator open to it, the order of loading would matter. */
  bool is_foreign = known && known->plugin && known - catalogue->added < first;
  const char *fault = is_foreign ? "clashes with " : fault_in_operation(system, operation, known);
  if (!fault)
    return true;
  complain(complaint, "system", system->name, "has a fault: ");
  if (name && is_text(name))
    complain(complaint, "operation", name, fault);
  else
    pv_text_format(complaint, "%s %s", name ? "the name of an operation" : "a conversion", fault);
  if (is_foreign)
    name_rival(known, complaint);
  return false;
}
