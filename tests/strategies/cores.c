/* The objective as a sum, and core-guided search on it. */
#include "tests/language/describe.h"
#include "tests/language/enumeration.h"
#include "tests/language/sketch.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(cores, .timeout = 600);

/* Most keep two or three variables from all being low, or from all being high. */
static void sketch_conflicts(sketch *draft, int32_t count, bool maximize) {
  for (int32_t left = roll(draft, count, 2 * count); left > 0; left--) {
    int32_t x = roll(draft, 0, count - 1);
    int32_t y = (x + roll(draft, 1, count - 1)) % count;
    int32_t z = roll(draft, 0, count - 1);
    const int64_t *planted = draft->planted;
    const char *order = maximize ? "<=" : ">=";
    if (planted[x] != planted[y] && roll(draft, 0, 3) == 0)
      sketch_constraint(draft, "v%d != v%d", x, y);
    else if (roll(draft, 0, 2))
      sketch_constraint(draft, "v%d %s %ld or v%d %s 1", x, order, planted[x], y, maximize ? "<" : ">=");
    else
      sketch_constraint(draft, "v%d + v%d + v%d %s %ld", x, y, z, order, planted[x] + planted[y] + planted[z]);
  }
}

static void add_term(sketch *draft, pv_text *sum, int32_t x, int64_t scale) {
  int32_t form = roll(draft, 0, 11);
  pv_text_format(sum, " %c %ld * ", roll(draft, 0, 7) ? '+' : '-', roll(draft, 1, 4) * scale + roll(draft, 0, 1));
  if (form == 0)
    pv_text_format(sum, "element([%d, %d, %d, 9, 2, 4], v%d + 1)", roll(draft, 0, 9), roll(draft, 0, 9),
                   roll(draft, 0, 9), x);
  else if (form == 1)
    pv_text_format(sum, "(v%d != 0)", x);
  else if (form == 2)
    pv_text_format(sum, "max([v%d + v%d, 1])", x, roll(draft, 0, draft->count - 1));
  else
    pv_text_format(sum, "v%d", x);
}

/* A variable that an equation makes the sum of three others, which may be such sums too. */
static int32_t sketch_total(sketch *draft) {
  int32_t x = roll(draft, 0, draft->count - 2);
  int32_t y = roll(draft, 0, draft->count - 1);
  int32_t z = draft->count - 1;
  int32_t weight = roll(draft, 0, 3) ? roll(draft, 1, 2) : -1;
  int32_t shift = roll(draft, -3, 3);
  int64_t value = draft->planted[x] + weight * draft->planted[y] + draft->planted[z] + shift;
  int32_t total = sketch_integer(draft, value - 3, 6, 1);
  draft->planted[total] = value;
  if (roll(draft, 0, 1))
    sketch_constraint(draft, "v%d == v%d + %d * v%d + v%d + %d", total, x, weight, y, z, shift);
  else
    sketch_constraint(draft, "v%d + %d * v%d + v%d - (v%d + 2) == %d", x, weight, y, z, total, -shift - 2);
  return total;
}

/* Some have weights that are nearly too large for addends, or just so. */
static pv_model *random_sum(uint64_t seed) {
  sketch draft;
  begin_sketch(&draft, seed);
  int32_t totals = (int32_t)(seed % 4 < 2 ? 0 : seed % 4 - 1);
  bool maximize = roll(&draft, 0, 1);
  for (int32_t room = totals == 0 ? 700 : totals == 1 ? 150 : 40; room > 1;) {
    int32_t size = roll(&draft, 0, 2) ? 2 : 3;
    if (size == 2)
      sketch_boolean(&draft);
    else
      sketch_integer(&draft, roll(&draft, -1, 0), size, 2);
    room /= size;
  }
  sketch_conflicts(&draft, draft.count, maximize);
  for (int32_t i = 0; i < totals; i++)
    sketch_total(&draft);
  pv_memory memory = {0};
  pv_text members = {.memory = &memory};
  int64_t scale = roll(&draft, 0, 3) ? 1 : INT64_C(1) << roll(&draft, 0, 44);
  bool is_declared = totals > 0 && roll(&draft, 0, 2) == 0;
  pv_text_format(&members, ",'objective':[{'%s':'%d", maximize ? "maximize" : "minimize", roll(&draft, -9, 9));
  if (is_declared)
    pv_text_format(&members, " %c v%d", roll(&draft, 0, 3) ? '+' : '-', draft.count - 1);
  for (int32_t x = 0; x < draft.count && !is_declared; x++)
    add_term(&draft, &members, x, roll(&draft, 0, 3) ? scale : 1);
  pv_text_add(&members, roll(&draft, 0, 2) ? "'}]" : "'},{'maximize':'v0 - v1 + 2 * v2'}]");
  pv_model *model = end_sketch(&draft, members.at);
  pv_memory_clear(&memory);
  return model;
}

static int64_t goal_of(const pv_model *model, const pv_score *score, int32_t which) {
  return model->objectives.at[which].maximize ? -score->at[which] : score->at[which];
}

static pv_score score_of(pv_model *model, const pv_solution *solution) {
  pv_verdict verdict;
  EXPECT(model, pv_check_solution(model, solution, &model->memory, &verdict), "a solution is wrong");
  return verdict.objective;
}

static void expect_addends(const enumeration *all, const pv_problem *problem, pv_space *space) {
  pv_solution solution = new_solution(all->model);
  for (int32_t s = 0; s < all->solutions.count; s++) {
    assign(all->model, all->solutions.at[s], &solution);
    pv_push_level(space);
    for (int32_t i = 0; i < all->model->value_count; i++)
      pv_fix(space, problem->variables[i], solution.values[i], PV_UNEXPLAINED);
    EXPECT(all->model, pv_space_propagate(space) == PV_SPACE_STABLE, "solution %d fails", s);
    int64_t sum = problem->addends.constant;
    for (int32_t i = 0; i < problem->addends.count; i++) {
      pv_term term = problem->addends.terms[i];
      EXPECT(all->model, term.coefficient > 0 && pv_is_fixed(space, term.variable), "term %d is not as promised", i);
      sum += term.coefficient * pv_min(space, term.variable);
    }
    pv_score score = score_of(all->model, &solution);
    EXPECT(all->model, sum == goal_of(all->model, &score, 0), "the addends of solution %d make %ld", s, sum);
    pv_backtrack(space, 0);
  }
}

Test(cores, addends_equal_the_goal_in_every_solution) {
  uint64_t trials = seeds(60);
  uint64_t sums = 0;
  for (uint64_t seed = 0; seed < trials; seed++) {
    pv_model *model = random_sum(seed);
    enumeration all = enumerate(model);
    pv_problem problem;
    pv_space *space = lower_model(model, false, &problem);
    if (problem.addends.count > 0)
      expect_addends(&all, &problem, space);
    sums += problem.addends.count > 0 && all.solutions.count > 0;
    pv_space_free(space);
    pv_model_free(model);
  }
  cr_expect_gt(sums, trials / 2);
}

Test(cores, addends_reach_through_nested_totals) {
  pv_model *model = model_of("{'variables':{'x':{'min':0,'max':3,'size':4},'t':{'min':0,'max':99,'size':3}},"
                             "'constraints':['t[0] == x[0] + 2 * x[1]','t[1] == 3 * t[0] + x[2] + 1',"
                             "'t[2] == t[1] + x[0] - 5 * x[3]'],'objective':{'maximize':'t[2] + 7'}}");
  pv_problem problem;
  pv_space_free(lower_model(model, true, &problem));
  const int64_t weights[] = {4, 6, 1, 5};
  cr_assert(problem.addends.count == 4 && problem.addends.constant == -8);
  for (int32_t i = 0; i < 4; i++)
    cr_expect(problem.addends.terms[i].coefficient == weights[i] &&
              problem.addends.terms[i].variable.index == (problem.variables[i].index ^ (i < 3)));
  pv_model_free(model);
}

/* Until it has the optimum, its root must keep that. It goes on in a clone at every solution. */
static void expect_optimum(const enumeration *all, const pv_problem *problem, pv_search *search) {
  pv_model *model = all->model;
  pv_solution solution = new_solution(model);
  bool has_optimum = all->solutions.count == 0;
  for (pv_search_event event; (event = pv_search_run(search, search->space->scheduler.work)) != PV_SEARCH_EXHAUSTED;) {
    for (int i = 0; i < 2 && !has_optimum; i++) {
      int64_t bound = i ? search->cores.bound : pv_root_min(search->space, problem->goals[0]);
      EXPECT(model, bound <= goal_of(model, &all->best, 0), "the bound %ld excludes the optimum", bound);
    }
    if (event != PV_SEARCH_SOLVED)
      continue;
    EXPECT(model, !has_optimum, "it went past the optimum");
    pv_read_solved_space(problem, search->space, &solution);
    pv_score score = score_of(model, &solution);
    int64_t goals[PV_MAX_OBJECTIVES];
    has_optimum = true;
    for (int32_t i = 0; i < score.count; i++) {
      goals[i] = goal_of(model, &score, i);
      has_optimum &= score.at[i] == all->best.at[i];
    }
    pv_search_improve_on(search, goals);
    pv_search before = *search;
    pv_search_clone(search, &before);
    pv_space_free(before.space);
  }
  EXPECT(model, has_optimum, "it missed the optimum");
  EXPECT(model, search->cores.is_on, "it gave up its cores");
}

Test(cores, prove_the_optimum_of_enumeration) {
  uint64_t trials = seeds(160);
  uint64_t relaxed = 0;
  for (uint64_t seed = 0; seed < trials; seed++) {
    pv_model *model = random_sum(seed);
    enumeration all = enumerate(model);
    pv_problem problem;
    pv_search search;
    describe_on_abort(model);
    pv_search_start(&search, lower_model(model, true, &problem), seed);
    if (problem.addends.count > 0) {
      pv_direct_search(&problem, &search);
      pv_search_by_cores(&search, problem.addends.terms, problem.addends.count, problem.addends.constant);
      int32_t variables = pv_variable_count(search.space);
      if (seed % 3 == 0) {
        search.cores.patience = search.next_restart = 1;
        search.restart_gap = search.clause_limit = 2;
      }
      expect_optimum(&all, &problem, &search);
      relaxed += pv_variable_count(search.space) > variables;
    }
    describe_on_abort(NULL);
    pv_space_free(search.space);
    pv_model_free(model);
  }
  cr_expect_gt(relaxed, trials / 4);
}

enum { TRIANGLES = 30, CHEAPEST_COVER = TRIANGLES * (2 + 3) };

/* Each triangle needs two of its corners, which cost 2, 3 and 4. Branch and bound alone does not prove that within the
 * limit, and nor do cores that rest on the best solution so far. */
static pv_model *triangles(const char *direction, const char *sign, const char *second) {
  sketch draft;
  begin_sketch(&draft, 0);
  pv_text members = {.memory = &draft.memory};
  for (int name = 'a'; name <= 'c'; name++)
    pv_text_format(&draft.variables, ",'%c':{'type':'bool','size':%d}", name, TRIANGLES);
  /* A checking build would spend minutes replaying reasons in a smaller space. */
  pv_text_add(&draft.variables, ",'ballast':{'min':0,'max':0,'size':400}");
  for (int i = 0; i < 3 * TRIANGLES; i++)
    sketch_constraint(&draft, "%c[%d] or %c[%d]", 'a' + i % 3, i / 3, 'a' + (i + 1) % 3, i / 3);
  pv_text_format(&members, ",'objective':[{'%s':'%s(2 * sum(a) + 3 * sum(b) + 4 * sum(c))'}%s]", direction, sign,
                 second);
  pv_model *model = end_sketch(&draft, members.at);
  model->options.failure_limit = 10000;
  return model;
}

/* Checks every bound on the way, and frees the model. */
static pv_result finish_cover(run *job) {
  int64_t sign = job->model->objectives.at[0].maximize ? -1 : 1;
  for (const pv_report *report; (report = pv_solver_step(job->solver, INFINITY))->type != PV_REPORT_DONE;)
    cr_assert(report->result->bound.count == 0 || sign * report->result->bound.at[0] <= CHEAPEST_COVER);
  pv_result result = run_finish(job);
  cr_expect_eq(sign * result.objective.at[0], CHEAPEST_COVER);
  pv_model_free(job->model);
  return result;
}

Test(cores, join_a_solve_and_finish_its_proof) {
  for (int assistants = 0; assistants < 2; assistants++) {
    pv_model *model = assistants ? triangles("minimize", "", "") : triangles("maximize", "-", ",{'maximize':'sum(c)'}");
    model->options.threads = 1 + assistants;
    if (assistants)
      model->options.failure_limit = PV_UNLIMITED;
    run job;
    run_start(&job, model, assistants);
    cr_expect_eq(finish_cover(&job).status, PV_STATUS_OPTIMAL);
  }
}

Test(cores, join_a_resumed_solve) {
  pv_model *model = triangles("minimize", "", "");
  run first;
  run second;
  run_start(&first, model, 0);
  const pv_solution *solution = run_next_solution(&first);
  pv_checkpoint checkpoint = pv_solver_checkpoint(first.solver);
  run_start(&second, model, 0);
  cr_assert(pv_solver_resume(second.solver, &checkpoint, solution));
  pv_solver_free(first.solver);
  cr_expect_eq(finish_cover(&second).status, PV_STATUS_OPTIMAL);
}

Test(cores, prove_nothing_from_assumed_bounds) {
  pv_model *model = triangles("minimize", "", "");
  model->assumes_bounds = true;
  run job;
  run_start(&job, model, 0);
  pv_result result = finish_cover(&job);
  cr_expect(result.status == PV_STATUS_FEASIBLE && result.bound.count == 0 && !result.stopped_by);
}
