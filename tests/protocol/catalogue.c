/* What describes the language to others must agree with the reader: the catalogue's JSON, the schema and the docs. */
#include "protocol/operators.h"
#include "protocol/options.h"
#include "tests/protocol/support.h"

#include <jansson.h>
#include <stdio.h>
#include <string.h>

PROTOCOL_SUITE(catalogue);

static const pv_relation divides = {
    .name = "divides", .summary = "Caf\xe9.", .parameters = {{"d", PV_SCALAR, false}, {"x", PV_SCALAR, false}}};
static pv_operator added = {
    .name = "divides", .group = "plugin", .op = PV_OP_RELATION, .relation = &divides, .plugin = "maths"};
static const pv_catalogue extended = {.added = &added, .count = 1};

static json_t *operators_of(const pv_catalogue *catalogue) {
  pv_text out = {.memory = &test_memory};
  pv_write_operators(&out, catalogue);
  json_t *document = json_loads(out.at, 0, NULL);
  json_t *operators = json_incref(json_object_get(document, "operators"));
  json_decref(document);
  cr_assert_gt(json_array_size(operators), 40);
  return operators;
}

static const char *text_at(const json_t *object, const char *key) {
  return json_string_value(json_object_get(object, key));
}

Test(catalogue, a_plugins_operator_is_listed_and_parsed) {
  json_t *operators = operators_of(&extended);
  json_t *expected = json_loads(requote("{'name':'divides','group':'plugin','infix':null,'signature':'divides(d, x)',"
                                        "'summary':'Caf?.','plugin':'maths'}"),
                                0, NULL);
  cr_expect(json_equal(json_array_get(operators, json_array_size(operators) - 1), expected));
  json_decref(expected);
  json_decref(operators);
  pv_problem_source source = source_of(NULL, "{'constraints':['divides(2, 4)',{'divides':[2,4]}]}");
  cr_expect_str_eq(refuse_source(source).detail, "unknown operator \"divides\"; did you mean \"divide\"?");
  source.catalogue = &extended;
  const pv_model *model = accept_source(source, NULL);
  cr_expect(model->constraints.at[0].require->relation == &divides &&
            model->constraints.at[1].require->relation == &divides);
}

static const char *operator_reference(void) {
  FILE *file = fopen(PV_SOURCE_DIR "/docs/language.md", "r");
  cr_assert(file);
  pv_text rows = {.memory = &test_memory};
  bool inside = false;
  for (char line[512]; fgets(line, sizeof line, file);) {
    if (strncmp(line, "## ", 3) == 0)
      inside = strcmp(line, "## Operators\n") == 0;
    if (inside && strncmp(line, "| `", 3) == 0)
      pv_text_add(&rows, line);
  }
  fclose(file);
  return rows.at;
}

Test(catalogue, the_docs_have_a_row_for_each_operator) {
  json_t *operators = operators_of(NULL);
  pv_text rows = {.memory = &test_memory};
  for (size_t i = 0; i < json_array_size(operators); i++) {
    const json_t *entry = json_array_get(operators, i);
    pv_text_format(&rows, "| `%s` | %s |\n", text_at(entry, "signature"), text_at(entry, "summary"));
  }
  json_decref(operators);
  cr_expect(strcmp(operator_reference(), rows.at) == 0, "the rows should be:\n%s", rows.at);
}

static json_t *load_schema(void) {
  json_t *schema = json_load_file(PV_SOURCE_DIR "/protocol/problem.schema.json", JSON_REJECT_DUPLICATES, NULL);
  cr_assert(schema);
  return schema;
}

static json_t *properties_of(json_t *schema, const char *definition) {
  return json_object_get(definition ? json_object_get(json_object_get(schema, "definitions"), definition) : schema,
                         "properties");
}

/* An object's keys or an array's words, as a refusal lists them. */
static const char *listed(json_t *value) {
  pv_text list = {.memory = &test_memory};
  for (void *member = json_object_iter(value); member; member = json_object_iter_next(value, member))
    pv_text_format(&list, ", %s", json_object_iter_key(member));
  for (size_t i = 0; i < json_array_size(value); i++)
    if (json_is_string(json_array_get(value, i)))
      pv_text_format(&list, ", %s", json_string_value(json_array_get(value, i)));
  cr_assert(list.length);
  return list.at + 2;
}

/* The reader answers a word that is like no other with all that its table has. */
static void expect_same_words(const char *shape, const char *members, json_t *words) {
  pv_text document = {.memory = &test_memory};
  const char *hole = strchr(shape, '@');
  pv_text_format(&document, "%.*s%s%s", (int)(hole - shape), shape, members, hole + 1);
  pv_error error = refuse_source(source_of(NULL, document.at));
  const char *known = strstr(error.detail, " are ");
  cr_expect(known && strcmp(known + strlen(" are "), listed(words)) == 0, "%s\n but the schema has %s", error.detail,
            listed(words));
}

Test(catalogue, the_schema_has_the_readers_keys_and_choices) {
  static const struct {
    const char *definition, *shape;
  } objects[] = {
      {NULL, "{@}"},
      {"integer_variable", "{'variables':{'x':{@}}}"},
      {"real_variable", "{'variables':{'x':{'type':'real',@}}}"},
      {"set_variable", "{'variables':{'x':{'type':'set',@}}}"},
      {"term_variable", "{'variables':{'x':{'type':'term',@}}}"},
      {"resource", "{'resources':[{@}]}"},
      {"task", "{'tasks':[{@}]}"},
      {"mode", "{'tasks':[{'id':'a','modes':[{@}]}]}"},
      {"requirement", "{'constraints':[{'require':true,@}]}"},
      {"objective", "{'objective':{@}}"},
      {"definition", "{'definitions':{'f':{@}}}"},
      {"clause", "{'constraints':[{'choice':{'clauses':[{@}]}}]}"},
      {"hint", "{'hint':{@}}"},
      {"placement", "{'tasks':[{'id':'a','duration':1}],'hint':{'tasks':{'a':{@}}}}"},
      {"search", "{'search':{@}}"},
      {"phase", "{'search':{'branch':[{'variables':[],@}]}}"},
  };
  json_t *schema = load_schema();
  int choices = 0;
  for (size_t i = 0; i < COUNT(objects); i++) {
    json_t *properties = properties_of(schema, objects[i].definition);
    expect_same_words(objects[i].shape, "'########':1", properties);
    for (void *member = json_object_iter(properties); member; member = json_object_iter_next(properties, member)) {
      json_t *words = json_object_get(json_object_iter_value(member), "enum");
      if (words) {
        expect_same_words(objects[i].shape, repeated("'", json_object_iter_key(member), 1, "':'########'").at, words);
        choices++;
      }
    }
  }
  cr_expect_eq(choices, 4);
  json_t *types = json_object_get(json_object_get(properties_of(schema, "variable"), "type"), "anyOf");
  expect_same_words("{'variables':{'x':{@}}}", "'type':'########'", json_object_get(json_array_get(types, 0), "enum"));
  json_decref(schema);
}

Test(catalogue, the_schema_has_the_options_and_operators) {
  json_t *schema = load_schema();
  json_t *options = properties_of(schema, "options");
  size_t count = 0;
  for (const pv_option *option = pv_option_table; option->name; option++, count++) {
    json_t *entry = json_object_get(options, option->name);
    cr_expect(entry && json_integer_value(json_object_get(entry, "minimum")) == option->low &&
                  json_integer_value(json_object_get(entry, "maximum")) == option->high,
              "%s", option->name);
  }
  cr_expect_eq(json_object_size(options), count);
  json_t *calls = properties_of(schema, "call");
  for (count = 0; pv_operator_at(NULL, (int32_t)count); count++) {
    const char *name = pv_operator_at(NULL, (int32_t)count)->name;
    cr_expect(json_object_get(calls, name), "%s", name);
  }
  cr_expect_eq(json_object_size(calls), count);
  json_decref(schema);
}
