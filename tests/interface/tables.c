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
  int32_t count = catalogue.count;
  cr_assert_not(pv_add_plugin(&catalogue, &memory, &plugin, &complaint), "accepted despite: %s", cause);
  cr_expect_not_null(strstr(complaint.at, cause), "no '%s' in: %s", cause, complaint.at);
  cr_expect_eq(catalogue.count, count);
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
  EXPECT_PLUGIN_REFUSED(reserved[3] = &memory, "fields that this version lacks");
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
