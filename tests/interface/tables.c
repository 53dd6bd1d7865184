/* Which plugins' tables the catalogue takes. */
#include "engine/model/language/plugins.h"
#include "tests/interface/relations.h"

#include <string.h>

static pv_memory memory;
static pv_catalogue catalogue;

static void tear_down(void) {
  pv_memory_clear(&memory);
}

TestSuite(tables, .fini = tear_down, .timeout = 120);

static void expect_refusal(pv_plugin plugin, const char *cause) {
  pv_text complaint = {.memory = &memory};
  pv_catalogue before = catalogue;
  cr_assert_not(pv_add_plugin(&catalogue, &memory, &plugin, &complaint), "accepted despite: %s", cause);
  cr_expect_not_null(strstr(complaint.at, cause), "no '%s' in: %s", cause, complaint.at);
  cr_expect(catalogue.count == before.count && catalogue.system_count == before.system_count);
}

#define EXPECT_PLUGIN_REFUSED(change, cause)                                                                           \
  do {                                                                                                                 \
    pv_plugin plugin = less_equal_plugin;                                                                              \
    plugin.change;                                                                                                     \
    expect_refusal(plugin, cause);                                                                                     \
  } while (0)

/* A sound relation comes first, and must not stay. */
#define EXPECT_RELATION_REFUSED(change, cause)                                                                         \
  do {                                                                                                                 \
    pv_relation relation = *LESS_EQUAL;                                                                                \
    relation.change;                                                                                                   \
    const pv_relation *both[] = {ROUTE, &relation, NULL};                                                              \
    EXPECT_PLUGIN_REFUSED(relations = both, cause);                                                                    \
  } while (0)

Test(tables, operators_join_the_catalogue_once) {
  pv_text complaint = {.memory = &memory};
  cr_assert(pv_add_plugin(&catalogue, &memory, &less_equal_plugin, &complaint), "%s", complaint.at);
  cr_assert(pv_add_plugin(&catalogue, &memory, &route_plugin, &complaint), "%s", complaint.at);
  const pv_operator *found = pv_find_operator(&catalogue, "route", 5);
  cr_assert(found && found->relation == ROUTE && found->op == PV_OP_RELATION);
  cr_expect_str_eq(found->plugin, "routes");
  expect_refusal(less_equal_plugin, "\"less_equal\" clashes with one of the plugin \"order\"");
}

Test(tables, a_faulty_plugin_is_refused_with_the_cause) {
  EXPECT_PLUGIN_REFUSED(interface_version = 2, "interface version 2, but this program has version 1");
  EXPECT_PLUGIN_REFUSED(name = NULL, "no `name`");
  EXPECT_PLUGIN_REFUSED(relations = NULL, "no `relations`");
  EXPECT_PLUGIN_REFUSED(reserved[2] = &memory, "fields that this version lacks");
}

Test(tables, a_name_must_be_a_free_identifier) {
  EXPECT_RELATION_REFUSED(name = "all_different", "clashes with a built-in one");
  EXPECT_RELATION_REFUSED(name = "route", "clashes with one of the plugin");
  EXPECT_RELATION_REFUSED(name = "true", "clashes with a reserved name");
  EXPECT_RELATION_REFUSED(name = "require", "clashes with a reserved name");
  EXPECT_RELATION_REFUSED(name = "choice", "clashes with");
  EXPECT_RELATION_REFUSED(name = "less\nequal", "\"less\\u000aequal\" is not an identifier");
  EXPECT_RELATION_REFUSED(name = "2x", "not an identifier");
  EXPECT_RELATION_REFUSED(name = NULL, "no `name`");
}

Test(tables, a_relation_must_be_complete) {
  EXPECT_RELATION_REFUSED(holds = NULL, "no `holds`");
  EXPECT_RELATION_REFUSED(post = NULL, "no `post`");
  EXPECT_RELATION_REFUSED(summary = NULL, "no `summary`");
  EXPECT_RELATION_REFUSED(summary = "M\xfcller", "no `summary` in UTF-8");
  EXPECT_RELATION_REFUSED(flattens = true, "one parameter, an array");
  EXPECT_RELATION_REFUSED(parameters[1].name = "", "a parameter whose name");
  EXPECT_RELATION_REFUSED(parameters[1].shape = 3, "unknown shape");
  EXPECT_RELATION_REFUSED(reserved[0] = &memory, "fields that this version lacks");
}

static void expect_admission(const pv_plugin *plugin) {
  pv_text complaint = {.memory = &memory};
  cr_assert(pv_add_plugin(&catalogue, &memory, plugin, &complaint), "%s", complaint.at);
}

static const pv_operator *operator_named(const char *name) {
  return pv_find_operator(&catalogue, name, strlen(name));
}

/* A sound relation comes first, and must not stay. */
static void expect_system_refused(pv_system system, const char *cause) {
  pv_plugin plugin = route_plugin;
  plugin.systems = (const pv_system *[]){&system, NULL};
  expect_refusal(plugin, cause);
}

#define EXPECT_SYSTEM_REFUSED(change, cause)                                                                           \
  do {                                                                                                                 \
    pv_system system = *BYTES;                                                                                         \
    system.change;                                                                                                     \
    expect_system_refused(system, cause);                                                                              \
  } while (0)

#define OPERATION(...) ((pv_operation){.evaluate = BYTES->operations[0].evaluate, __VA_ARGS__})
#define NEW_OPERATION(...) OPERATION(.name = "fresh", .signature = "fresh(x)", .summary = "New.", __VA_ARGS__)

/* It follows the example's conversion and its bit_xor. */
static void expect_operation_refused(pv_operation operation, const char *cause) {
  const pv_operation list[] = {BYTES->operations[0], BYTES->operations[1], operation, {.takes = NULL}};
  EXPECT_SYSTEM_REFUSED(operations = list, cause);
}

Test(tables, a_system_and_its_operations_join_the_catalogue_once) {
  expect_admission(&byte_plugin);
  cr_expect(pv_system_at(&catalogue, 3) == BYTES && !pv_system_at(&catalogue, 4));
  cr_expect_eq(catalogue.count, 3);
  const pv_operator *found = operator_named("ones");
  cr_assert(found && found->op == PV_OP_OPEN && found->system == BYTES && !found->takes_text);
  cr_expect_str_eq(found->plugin, "bytes");
  expect_refusal(byte_plugin, "the system \"byte\" clashes with one that is loaded already");
  EXPECT_SYSTEM_REFUSED(name = "octet", "the operation \"bit_xor\" clashes with one of the plugin \"bytes\"");
}

Test(tables, a_plugin_may_have_relations_and_systems_that_share_operators) {
  const pv_operation list[] = {NEW_OPERATION(.takes = "ts*"),
                               OPERATION(.name = "ones", .takes = "s"),
                               OPERATION(.name = "sum", .takes = "s*", .flattens = true),
                               OPERATION(.name = "all_different", .takes = "S", .gives = PV_SORT_BOOLEAN),
                               OPERATION(.name = "element", .takes = "Si", .partial = true),
                               {.name = "if", .takes = "bss"},
                               {.takes = NULL}};
  pv_system octets = *BYTES;
  octets.name = "octet";
  octets.operations = list;
  pv_plugin plugin = route_plugin;
  plugin.systems = (const pv_system *[]){BYTES, &octets, NULL};
  expect_admission(&plugin);
  cr_expect(catalogue.count == 5 && catalogue.system_count == 2);
  cr_expect(operator_named("fresh")->takes_text && operator_named("fresh")->system == &octets);
  cr_expect(operator_named("ones")->system == BYTES && !operator_named("sum")->plugin);
}

static double number_of_rank(int64_t rank, bool greatest) {
  return (double)(rank + greatest);
}

Test(tables, a_system_must_be_complete_and_its_name_free) {
  EXPECT_SYSTEM_REFUSED(name = NULL, "a system has no `name`");
  EXPECT_SYSTEM_REFUSED(name = "two words", "not an identifier");
  static const char *const taken[] = {"int", "bool", "real", "set", "term"};
  for (size_t i = 0; i < sizeof taken / sizeof *taken; i++)
    EXPECT_SYSTEM_REFUSED(name = taken[i], "clashes with a built-in type");
  static const char *const keys[] = {"like", "size", NULL};
  EXPECT_SYSTEM_REFUSED(keys = keys, "among its `keys`");
  const char *many[18] = {NULL};
  for (int i = 0; i < 17; i++)
    many[i] = &"abcdefghijklmnopq"[i];
  EXPECT_SYSTEM_REFUSED(keys = many, "more than 16 `keys`");
  EXPECT_SYSTEM_REFUSED(unify_value = NULL, "no `unify_value`");
  EXPECT_SYSTEM_REFUSED(unify_variable = NULL, "no `unify_variable`");
  EXPECT_SYSTEM_REFUSED(print = NULL, "no `print`");
  EXPECT_SYSTEM_REFUSED(is_determined = NULL, "no `is_determined`");
  EXPECT_SYSTEM_REFUSED(read_declaration = NULL, "no `read_declaration`");
  EXPECT_SYSTEM_REFUSED(make = NULL, "no `make`");
  EXPECT_SYSTEM_REFUSED(describe = NULL, "no `describe`");
  EXPECT_SYSTEM_REFUSED(write = NULL, "no `write`");
  EXPECT_SYSTEM_REFUSED(read_value = NULL, "no `read_value`");
  EXPECT_SYSTEM_REFUSED(allows = NULL, "no `allows`");
  EXPECT_SYSTEM_REFUSED(impose = NULL, "no `impose`");
  EXPECT_SYSTEM_REFUSED(compute = NULL, "no `compute`");
  EXPECT_SYSTEM_REFUSED(number = number_of_rank, "both `number` and `rank`");
  EXPECT_SYSTEM_REFUSED(reserved[7] = &memory, "fields that this version lacks");
}

Test(tables, an_operation_must_be_well_formed) {
  static const char *const bad[] = {"x", "st", "tt", "+", "t*", "s+s", "s++", "I"};
  for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
    expect_operation_refused(NEW_OPERATION(.takes = bad[i]), "the operation \"fresh\" has a bad `takes`");
  expect_operation_refused(NEW_OPERATION(.takes = "ss", .flattens = true), "must take \"s*\"");
  expect_operation_refused(NEW_OPERATION(.takes = "s", .gives = PV_SORT_TEXT), "must give");
  expect_operation_refused(NEW_OPERATION(.takes = "s", .gives = PV_SORT_INTEGER), "`low` below `high`");
  expect_operation_refused(NEW_OPERATION(.takes = "s", .gives = PV_SORT_INTEGER, .high = INT64_MAX), "PV_MAX_VALUE");
  expect_operation_refused(NEW_OPERATION(.takes = "s", .reserved = {&memory}), "fields that this version lacks");
  expect_operation_refused((pv_operation){.name = "add", .takes = "ss"}, "no `evaluate`");
  expect_operation_refused(OPERATION(.name = "fresh", .takes = "s", .summary = "New."), "no `signature`");
  expect_operation_refused(OPERATION(.name = "fresh", .takes = "s", .signature = "fresh(x)"), "no `summary`");
  expect_operation_refused(OPERATION(.name = "true", .takes = "s"), "clashes with a reserved name");
  expect_operation_refused(OPERATION(.name = "M\xfcller", .takes = "s"), "name of an operation is not an identifier");
  expect_operation_refused(BYTES->operations[1], "\"bit_xor\" is listed twice");
  expect_operation_refused(BYTES->operations[0], "a conversion is listed twice");
  expect_operation_refused(OPERATION(.takes = "t"), "a conversion must take \"i\" or \"a\"");
}

Test(tables, an_operator_is_taken_over_only_where_that_makes_sense) {
  static const char *const closed[] = {"and", "xor", "not", "exists", "cond", "previous", "start", "makespan"};
  for (size_t i = 0; i < sizeof closed / sizeof *closed; i++)
    expect_operation_refused(OPERATION(.name = closed[i], .takes = "s"), "no system may take over");
  expect_operation_refused(OPERATION(.name = "add", .takes = "ii"), "needs an operand of its system");
  expect_operation_refused(OPERATION(.name = "tree", .takes = "s"), "a text first");
  expect_operation_refused(OPERATION(.name = "add", .takes = "ts"), "a text first");
  expect_operation_refused(OPERATION(.name = "if", .takes = "bs"), "must take \"bss\"");
  expect_operation_refused(OPERATION(.name = "element", .takes = "Si"), "be `partial`");
  expect_operation_refused(OPERATION(.name = "eq", .takes = "s", .gives = PV_SORT_BOOLEAN), "must take \"ss\"");
  expect_operation_refused(OPERATION(.name = "lt", .takes = "ss"), "must give a Boolean");
  expect_operation_refused(OPERATION(.name = "all_equal", .takes = "S"), "must give a Boolean");
}
