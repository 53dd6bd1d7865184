/* The words for a branch must hold in just those solutions where the branch does. Both are tried on the solutions that
 * search reaches. Reading the words back must not contradict the solution either. */
#include "engine/model/language/evaluate.h"
#include "engine/model/lowering/confining.h"
#include "engine/model/solving/board.h"
#include "engine/model/solving/glossary.h"
#include "tests/language/describe.h"
#include "tests/language/enumeration.h"
#include "tests/language/sketch.h"
#include "tests/schedules/sample.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>

TestSuite(words, .timeout = 600);

enum { SOLUTIONS = 3, MOST_WORK = 200000 };

static bool is_taken(const pv_space *space, pv_half half) {
  pv_literal literal = half.branch.literal;
  bool holds =
      half.branch.exact ? pv_max(space, (pv_var){literal.index, 0}) == literal.bound : pv_holds(space, literal);
  return holds == half.is_first;
}

static bool allows(const pv_problem *problem, const pv_space *solved, const pv_expression *test, pv_memory *memory) {
  pv_space *copy = pv_space_clone(solved);
  bool does = pv_confine(problem, copy, &(pv_confinement){.constraints = {&test, 1, 1}}, memory) &&
              pv_propagate(copy) == PV_SPACE_STABLE;
  pv_space_free(copy);
  return does;
}

/* Tries bounds at and beside each variable's value. Returns how many had words. */
static int64_t try_solution(pv_model *model, const pv_problem *problem, const pv_space *space, pv_random *random) {
  pv_memory memory = {0};
  pv_glossary glossary = pv_make_glossary(problem, space, &memory);
  pv_solution solution = pv_new_solution(model, &memory);
  pv_read_solved_space(problem, space, &solution);
  int64_t tried = 0;
  for (int32_t side = 2; side < 2 * glossary.count; side++) {
    int64_t bound = pv_traits(space, side) & PV_TRAIT_BOOLEAN ? pv_side_literal(side).bound
                                                              : space->head.bounds[side] - pv_random_below(random, 2);
    pv_half half = {{{side, bound}, pv_random_below(random, 4) == 0, PV_NOBODY},
                    .is_first = pv_random_below(random, 2)};
    if (!pv_has_words(&glossary, half.branch))
      continue;
    pv_text words = {.memory = &memory};
    pv_write_words(&words, &glossary, half);
    pv_evaluator evaluator = pv_evaluator_for(model, &solution, &memory);
    const pv_expression *test = expression_of(model, words.at);
    EXPECT(model, pv_is_satisfied(&evaluator, test) == is_taken(space, half), "%s should be %d", words.at,
           is_taken(space, half));
    EXPECT(model, side % 4 || allows(problem, space, test, &memory) == is_taken(space, half), "%s is misread",
           words.at);
    tried++;
  }
  pv_memory_clear(&memory);
  return tried;
}

static int64_t try_model(pv_model *model, uint64_t seed) {
  pv_problem problem;
  pv_search search;
  pv_search_start(&search, lower_model(model, seed % 2, &problem), seed);
  pv_direct_search(&problem, &search);
  int64_t tried = 0;
  for (int i = 0; i < SOLUTIONS && pv_search_run(&search, MOST_WORK) == PV_SEARCH_SOLVED; i++)
    tried += try_solution(model, &problem, search.space, &search.random);
  pv_space_free(search.space);
  pv_model_free(model);
  return tried;
}

Test(words, of_tasks_modes_and_orders) {
  static const flavour kinds[] = {MIXED, PROJECT, MIXED, SHOP, MIXED};
  int64_t tried = 0;
  for (uint64_t seed = 0; seed < seeds(150); seed++) {
    pv_memory memory = {0};
    pv_text document = {.memory = &memory};
    sample problem = make_sample(kinds[seed % 5], seed);
    write_sample(&problem, &document);
    tried += try_model(read_document(document.at), seed);
    pv_memory_clear(&memory);
  }
  cr_expect_gt(tried, 3000);
}

Test(words, of_views_and_values) {
  for (uint64_t seed = 0; seed < 8; seed++)
    cr_expect_gt(
        try_model(model_of("{'variables':{'a':{'min':-4,'max':3,'size':3},'not':{'min':-9,'max':9},"
                           "'start':{'min':-9,'max':9},'b c':{'type':'bool'}},'constraints':['all_different(a)',"
                           "'`not` == 2 - a[0]','start == a[1] + 3','`b c` or a[2] > 0']}"),
                  seed),
        10);
}
