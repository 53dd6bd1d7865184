#include "tests/parts/cluster.h"

#include "engine/model/solving/state.h"
#include "protocol/parts/findings.h"
#include "protocol/parts/state.h"
#include "protocol/problem.h"
#include "protocol/report.h"
#include "protocol/resumption.h"
#include "tests/language/describe.h"

#include <criterion/criterion.h>
#include <math.h>

pv_slice slice_of(const pv_text *text) {
  return (pv_slice){text->at, text->length};
}

pv_part *eager_part(pv_model *model, pv_slice constraints, int64_t number, pv_budget *budget) {
  pv_error error;
  pv_part *part = pv_part_new(model, NULL, constraints, number, budget, &error);
  EXPECT(model, part, "%.*s: %s", (int)constraints.length, constraints.at, error.detail);
  part->patience = 0;
  return part;
}

static bool chance(cluster *nodes, int32_t one_in) {
  return pv_random_below(&nodes->random, one_in) == 0;
}

static bool mishap(cluster *nodes, int32_t one_in) {
  return nodes->mishaps > 0 && chance(nodes, one_in) && nodes->mishaps--;
}

static pv_text new_text(cluster *nodes) {
  return (pv_text){.memory = &nodes->memory};
}

static void release(stored_part *stored) {
  pv_part_free(stored->part);
  pv_model_free(stored->model);
  stored->part = NULL;
  stored->model = NULL;
}

static void store_findings(cluster *nodes, pv_slice findings) {
  for (size_t offset = 0, start = 0; offset < findings.length; start = offset) {
    pv_line line;
    int64_t work[4];
    EXPECT(nodes->model, !pv_read_line(findings, &offset, &line), "a part wrote a damaged line");
    pv_text_append(&nodes->findings, findings.at + start, offset - start);
    if (line.kind == PV_LINE_SOLUTION && mishap(nodes, 20))
      pv_text_append(&nodes->findings, findings.at + start, offset - start);
    nodes->solutions_found += line.kind == PV_LINE_SOLUTION;
    if (line.kind == PV_LINE_WORK && pv_read_numbers(line, work, 4))
      nodes->failures_found += work[1];
  }
}

/* A turn would finish most of these problems, so it is cut short after a failure or two. */
static bool work_a_little(cluster *nodes, pv_part *part, pv_text *findings) {
  const pv_solver *solver = part->solver;
  if (solver->stage == PV_SOLVE_WORKING && solver->team.state == PV_TEAM_WORKING) {
    pv_search *search = &solver->opening.prover->search;
    search->failure_limit =
        search->failure_count + 1 + pv_random_below(&nodes->random, 2 + (int32_t)search->failure_count / 4);
  }
  return pv_part_work(part, 0, findings);
}

static void split(cluster *nodes, stored_part *stored) {
  pv_text kept = new_text(nodes);
  pv_text given = new_text(nodes);
  if (!pv_part_split(stored->part, &kept, &given)) {
    EXPECT(nodes->model, kept.length + given.length == 0, "a refusal has text");
    return;
  }
  stored->constraints = slice_of(&kept);
  nodes->parts[nodes->part_count++] = (stored_part){slice_of(&given), .bound = stored->bound};
  nodes->splits++;
  nodes->lessons += strstr(given.at, " or ") != NULL;
}

/* A part that is killed loses its last findings. */
static void run_part(cluster *nodes, stored_part *stored) {
  if (!stored->part) {
    stored->model = nodes->read(nodes->problem);
    stored->part = eager_part(stored->model, stored->constraints, nodes->splits + 1, &nodes->budget);
  }
  if (chance(nodes, 3))
    pv_part_hear_best(stored->part, slice_of(&nodes->best));
  pv_text findings = new_text(nodes);
  pv_text bound = new_text(nodes);
  bool goes_on = work_a_little(nodes, stored->part, &findings);
  if (nodes->splits > 0 && mishap(nodes, 15)) {
    nodes->kills++;
    release(stored);
    return;
  }
  store_findings(nodes, slice_of(&findings));
  pv_release(&nodes->memory, findings.at);
  if (pv_part_write_bound(stored->part, &bound))
    stored->bound = slice_of(&bound);
  if (!goes_on) {
    release(stored);
    *stored = nodes->parts[--nodes->part_count];
  } else if (nodes->part_count < MOST_PARTS && nodes->splits < nodes->most_splits && chance(nodes, 2)) {
    split(nodes, stored);
  }
}

static void resume_hub(cluster *nodes) {
  const pv_model *model = nodes->model;
  const pv_solution *best = pv_solver_result(nodes->hub)->solution;
  pv_text checkpoint = new_text(nodes);
  pv_text solution = new_text(nodes);
  pv_write_checkpoint(&checkpoint, model, nodes->hub);
  if (best)
    pv_write_solution(&solution, model, best);
  pv_solver_free(nodes->hub);
  nodes->hub = pv_solver_new(model, &nodes->budget);
  pv_error error;
  EXPECT(model, pv_resume_solver(nodes->hub, model, slice_of(&checkpoint), slice_of(&solution), &error), "%s",
         error.detail);
  for (int32_t i = 0; i < nodes->solution_events.count; i++)
    EXPECT(model, pv_recall_solution(nodes->hub, model, nodes->solution_events.at[i], &error), "%s", error.detail);
  pv_hub_begin(nodes->hub);
  EXPECT(model, pv_solver_step(nodes->hub, 0)->type == PV_REPORT_PROGRESS, "a resumed hub begins otherwise");
  nodes->heard = 0;
  nodes->resumptions++;
}

static void keep_solution(cluster *nodes, const pv_report *report) {
  pv_text event = new_text(nodes);
  nodes->best.length = 0;
  EXPECT(nodes->model,
         pv_hub_write_best(nodes->hub, nodes->model, &nodes->best) == (nodes->model->objectives.count > 0),
         "only an optimisation has a best solution");
  if (!pv_must_recall(nodes->model))
    return;
  pv_write_report(&event, nodes->model, report, 1);
  PV_PUSH(&nodes->memory, nodes->solution_events, slice_of(&event));
}

static void take_events(cluster *nodes) {
  const pv_report *report = NULL;
  while (!nodes->is_done && (report = pv_solver_step(nodes->hub, INFINITY))) {
    if (nodes->watch)
      nodes->watch(nodes->context, nodes->model, report);
    if (report->type == PV_REPORT_SOLUTION)
      keep_solution(nodes, report);
    nodes->is_done = report->type == PV_REPORT_DONE;
  }
}

static void run_hub(cluster *nodes) {
  while (!nodes->is_done && nodes->heard < nodes->findings.length) {
    pv_hub_hear(nodes->hub, nodes->model, slice_of(&nodes->findings), &nodes->heard);
    if (mishap(nodes, 30))
      resume_hub(nodes);
    take_events(nodes);
  }
  pv_slice bounds[MOST_PARTS];
  for (int32_t p = 0; p < nodes->part_count; p++)
    bounds[p] = nodes->parts[p].bound;
  pv_hub_hear_parts(nodes->hub, nodes->model, bounds, nodes->part_count);
  take_events(nodes);
  EXPECT(nodes->model, nodes->is_done || nodes->part_count > 0, "the hub goes on without parts");
}

const pv_result *run_cluster(cluster *nodes) {
  pv_protocol_start();
  nodes->model = nodes->read(nodes->problem);
  nodes->model->options.nodes = MOST_PARTS;
  EXPECT(nodes->model, pv_wants_nodes(nodes->model), "it cannot be shared");
  nodes->findings = nodes->best = new_text(nodes);
  nodes->part_count = 1;
  nodes->hub = pv_solver_new(nodes->model, &nodes->budget);
  pv_hub_begin(nodes->hub);
  describe_on_abort(nodes->model);
  take_events(nodes);
  while (!nodes->is_done)
    if (nodes->part_count == 0 || chance(nodes, 4))
      run_hub(nodes);
    else
      run_part(nodes, &nodes->parts[pv_random_below(&nodes->random, nodes->part_count)]);
  return pv_solver_result(nodes->hub);
}

void end_cluster(cluster *nodes) {
  for (int32_t p = 0; p < nodes->part_count; p++)
    release(&nodes->parts[p]);
  pv_solver_free(nodes->hub);
  EXPECT(nodes->model, nodes->budget.used == 0, "%zu bytes are still charged", nodes->budget.used);
  describe_on_abort(NULL);
  pv_model_free(nodes->model);
  pv_memory_clear(&nodes->memory);
}
