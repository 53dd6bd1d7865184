/* The builder's limits on depth and on size. */
#include "tests/language/generator.h"

#include <criterion/criterion.h>
#include <string.h>

static const pv_expression *try_call(pv_model *model, const char *name, const pv_expression *x, pv_fault *fault) {
  return pv_make_call(model, pv_find_operator(NULL, name, strlen(name)), &x, 1, fault);
}

Test(limits, depth) {
  pv_model *model = pv_model_new(NULL);
  const pv_expression *x = pv_declare(model, (pv_declaration){.name = "x", .size = -1, .max = 1})->expression;
  for (int depth = 1; depth < PV_DEEPEST_EXPRESSION; depth++)
    x = call(model, "neg", x, NULL);
  pv_fault fault;
  cr_expect_null(try_call(model, "neg", x, &fault));
  cr_expect_str_eq(fault.detail, "the expression is nested more than 200 levels deep");
  pv_model_free(model);
}

Test(limits, a_shared_part_counts_each_time) {
  pv_model *model = pv_model_new(NULL);
  const pv_expression *doubled = pv_make_integer(model, 1);
  pv_fault fault;
  int rounds = 0;
  for (; doubled && rounds < 100; rounds++)
    doubled = pv_make_array(model, (const pv_expression *[]){doubled, doubled}, 2, &fault);
  cr_expect_eq(rounds, 25);
  cr_expect_not_null(strstr(fault.detail, "more than 50000000 variables, tasks and terms"));
  pv_model_free(model);
}

Test(limits, an_array_counts_at_each_mention_but_not_under_a_constant_index) {
  pv_model *model = pv_model_new(NULL);
  const pv_expression *array = pv_declare(model, (pv_declaration){.name = "a", .size = 1000, .max = 1})->expression;
  model->term_count = PV_MOST_TERMS - 3002;
  pv_fault fault;
  cr_expect_not_null(try_call(model, "sum", array, &fault));
  cr_expect_not_null(try_call(model, "all_different", array, &fault));
  cr_expect_eq(call(model, "element", array, pv_make_integer(model, 7)), array->items[7]);
  cr_expect_null(try_call(model, "nvalue", array, &fault));
  cr_expect_not_null(strstr(fault.detail, "more than 50000000 variables, tasks and terms"));
  pv_model_free(model);
}

Test(limits, the_end_of_a_span_must_fit) {
  pv_model *model = pv_model_new(NULL);
  const pv_expression *x = pv_declare(model, (pv_declaration){.name = "x", .size = -1, .max = 1 << 30})->expression;
  const pv_expression *square = call(model, "mul", x, x);
  const pv_expression *zero = pv_make_integer(model, 0);
  pv_fault fault;
  const pv_expression *huge = pv_make_array(model, &square, 1, &fault);
  const pv_expression *none = pv_make_array(model, &zero, 1, &fault);
  const struct {
    const char *name;
    int32_t count;
    const pv_expression *arguments[4];
    bool fits;
  } cases[] = {{"no_overlap", 2, {huge, none}, true},
               {"no_overlap", 2, {huge, huge}, false},
               {"cumulative", 4, {huge, none, huge, x}, true},
               {"cumulative", 4, {huge, huge, none, x}, false},
               {"no_overlap_2d", 4, {huge, huge, none, none}, true},
               {"no_overlap_2d", 4, {huge, none, huge, none}, false},
               {"no_overlap_2d", 4, {none, huge, none, huge}, false}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const pv_operator *op = pv_find_operator(NULL, cases[i].name, strlen(cases[i].name));
    cr_expect_eq(pv_make_call(model, op, cases[i].arguments, cases[i].count, &fault) != NULL, cases[i].fits, "%zu", i);
  }
  cr_expect_not_null(strstr(fault.detail, "may overflow"));
  pv_model_free(model);
}
