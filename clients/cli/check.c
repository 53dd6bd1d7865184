/* `proviso check`. */
#include "clients/cli/input.h"
#include "clients/cli/output.h"
#include "clients/cli/score.h"
#include "engine/model/language/open_evaluation.h"
#include "engine/model/solving/thorough.h"
#include "protocol/report.h"
#include "protocol/solution.h"

#include <math.h>
#include <string.h>

/* Over values that stand for many, an objective has a range. The solver's own range for it may begin a little earlier,
 * since its propagation stops when it gains little. */
static bool is_within_range(const pv_model *model, const pv_solution *solution, int32_t i, double claimed,
                            pv_memory *memory) {
  static const double tolerance = 1e-6;
  const pv_objective *objective = &model->objectives.at[i];
  const pv_system *system = pv_system_of_value(objective->expression);
  pv_evaluator evaluator = pv_evaluator_for(model, solution, memory);
  int64_t value = 0;
  if (!pv_evaluate(&evaluator, objective->expression, &value) || evaluator.doubt)
    return true; /* only the oracle could tell */
  double best = system->number(system->rank(pv_attribute_at(value), objective->maximize), objective->maximize);
  double worst = system->number(system->rank(pv_attribute_at(value), !objective->maximize), !objective->maximize);
  if (isnan(claimed))
    return !isfinite(best);
  double leeway = fabs(worst - best) + tolerance * fmax(1, fabs(best));
  return objective->maximize ? claimed >= worst && claimed <= best + leeway
                             : claimed <= worst && claimed >= best - leeway;
}

/* A result must also be right about its objective, where that can be told. */
static bool keeps_claim(const pv_model *model, const pv_solution *solution, const pv_claim *claim, pv_memory *memory,
                        pv_verdict *verdict) {
  if (!claim->score.count || verdict->objective.count < model->objectives.count)
    return true;
  figures actual = score_in_model(model, &verdict->objective), claimed = score_in_model(model, &claim->score);
  bool kept = claimed.count == actual.count;
  for (int32_t i = 0; i < claimed.count; i++) {
    if (pv_has_ranks(model, i))
      claimed.at[i].number = claim->numbers[i];
    kept = kept && (pv_has_ranks(model, i) ? is_within_range(model, solution, i, claim->numbers[i], memory)
                                           : claimed.at[i].whole == actual.at[i].whole);
  }
  if (kept)
    return true;
  pv_text detail = {.memory = memory};
  pv_text_add(&detail, "the objective is ");
  add_score(&detail, &actual);
  pv_text_add(&detail, ", but the result claims ");
  add_score(&detail, &claimed);
  *verdict = (pv_verdict){.pointer = "/objective", .detail = detail.at};
  return false;
}

static const char unproved[] = "the values stand for many, and do not rule this out; that does not prove that any of "
                               "them satisfy it";

static bool print_verdict_as_json(pv_text *out, const pv_model *model, bool valid, const pv_verdict *verdict) {
  pv_text_add(out, valid ? "{\"valid\":true,\"objective\":" : "{\"valid\":false");
  if (valid)
    pv_write_score(out, model, &verdict->objective);
  if (!valid || verdict->undecided) {
    pv_text_add(out, valid ? ",\"proved\":false,\"pointer\":" : ",\"pointer\":");
    pv_text_quoted(out, verdict->pointer);
    pv_text_add(out, ",\"detail\":");
    pv_text_quoted(out, valid ? unproved : verdict->detail);
  }
  pv_text_add(out, "}");
  return print_json_text(out->at, out->length);
}

static bool print_verdict_as_text(pv_text *out, const pv_model *model, bool valid, const pv_verdict *verdict) {
  if (verdict->undecided)
    pv_text_add(out, valid ? "valid as far as can be checked" : "undecided: ");
  else
    pv_text_add(out, valid ? "valid" : "invalid: ");
  if (valid && verdict->objective.count) {
    figures objective = score_in_model(model, &verdict->objective);
    pv_text_add(out, ": objective ");
    add_score(out, &objective);
  }
  if (!valid || verdict->undecided) {
    pv_text_add(out, valid ? "\n" : "");
    add_safely(out, verdict->pointer);
    pv_text_add(out, ": ");
    add_safely(out, valid ? unproved : verdict->detail);
  }
  pv_text_add(out, "\n");
  return print_bytes(out->at, out->length);
}

static exit_status check(invocation *call, const pv_model *model) {
  input_file file;
  if (!read_input(call, call->operands[1], &file))
    return STATUS_BAD_INPUT;
  pv_solution solution;
  pv_claim claimed;
  pv_error error;
  if (!pv_read_claimed_solution(model, file.text.at, file.text.length, &call->memory, &solution, &claimed, &error)) {
    complain_about(file.name, &error);
    return STATUS_BAD_INPUT;
  }
  pv_verdict verdict;
  bool valid = (pv_check_thoroughly(model, &solution, NULL, &call->memory, &verdict) || verdict.is_only_wide) &&
               keeps_claim(model, &solution, &claimed, &call->memory, &verdict);
  pv_text out = {.memory = &call->memory};
  if (!(call->flags[FLAG_JSON] ? print_verdict_as_json(&out, model, valid, &verdict)
                               : print_verdict_as_text(&out, model, valid, &verdict)))
    return STATUS_ERROR;
  return valid ? STATUS_OK : STATUS_INFEASIBLE;
}

exit_status run_check(invocation *call) {
  if (strcmp(call->operands[0], "-") == 0 && strcmp(call->operands[1], "-") == 0) {
    complain("only one of PROBLEM and SOLUTION can be standard input");
    return STATUS_BAD_INPUT;
  }
  pv_model *model = load_problem(call, call->operands[0], NULL);
  if (!model)
    return STATUS_BAD_INPUT;
  exit_status status = check(call, model);
  pv_model_free(model);
  return status;
}
