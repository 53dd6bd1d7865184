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
  cr_expect_str_eq(fault.detail, "the expression is nested more than 200 deep");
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
  cr_expect_not_null(strstr(fault.detail, "more than 50000000 terms"));
  pv_model_free(model);
}

Test(limits, an_array_counts_at_each_mention_but_not_under_a_constant_index) {
  pv_model *model = pv_model_new(NULL);
  const pv_expression *array = pv_declare(model, (pv_declaration){.name = "a", .size = 1000, .max = 1})->expression;
  model->term_count = PV_MOST_TERMS - 2000;
  pv_fault fault;
  cr_expect_not_null(try_call(model, "sum", array, &fault));
  cr_expect_not_null(try_call(model, "all_different", array, &fault));
  cr_expect_eq(call(model, "element", array, pv_make_integer(model, 7)), array->items[7]);
  cr_expect_null(try_call(model, "nvalue", array, &fault));
  cr_expect_not_null(strstr(fault.detail, "more than 50000000 terms"));
  pv_model_free(model);
}
