/* `proviso check`. */
#include "clients/cli/input.h"
#include "clients/cli/output.h"
#include "clients/cli/score.h"
#include "engine/model/solving/thorough.h"
#include "protocol/report.h"
#include "protocol/solution.h"

#include <string.h>

/* A result must also be right about its objective. */
static bool keeps_claim(pv_memory *memory, const pv_score *claimed, pv_verdict *verdict) {
  if (!claimed->count || same_score(claimed, &verdict->objective))
    return true;
  pv_text detail = {.memory = memory};
  pv_text_add(&detail, "the objective is ");
  add_score(&detail, &verdict->objective);
  pv_text_add(&detail, ", but the result claims ");
  add_score(&detail, claimed);
  verdict->pointer = "/objective";
  verdict->detail = detail.at;
  return false;
}

static bool print_verdict_as_json(pv_text *out, const pv_model *model, bool valid, const pv_verdict *verdict) {
  if (valid) {
    pv_text_add(out, "{\"valid\":true,\"objective\":");
    pv_write_score(out, model, &verdict->objective);
  } else {
    pv_text_add(out, "{\"valid\":false,\"pointer\":");
    pv_text_quoted(out, verdict->pointer);
    pv_text_add(out, ",\"detail\":");
    pv_text_quoted(out, verdict->detail);
  }
  pv_text_add(out, "}");
  return print_json_text(out->at, out->length);
}

static bool print_verdict_as_text(pv_text *out, bool valid, const pv_verdict *verdict) {
  pv_text_add(out, valid ? "valid" : verdict->undecided ? "undecided: " : "invalid: ");
  if (!valid) {
    add_safely(out, verdict->pointer);
    pv_text_add(out, ": ");
    add_safely(out, verdict->detail);
  } else if (verdict->objective.count) {
    pv_text_add(out, ": objective ");
    add_score(out, &verdict->objective);
  }
  pv_text_add(out, "\n");
  return print_bytes(out->at, out->length);
}

static exit_status check(invocation *call, const pv_model *model) {
  input_file file;
  if (!read_input(call, call->operands[1], &file))
    return STATUS_BAD_INPUT;
  pv_solution solution;
  pv_score claimed;
  pv_error error;
  if (!pv_read_scored_solution(model, file.text.at, file.text.length, &call->memory, &solution, &claimed, &error)) {
    complain_about(file.name, &error);
    return STATUS_BAD_INPUT;
  }
  pv_verdict verdict;
  bool valid = pv_check_thoroughly(model, &solution, NULL, &call->memory, &verdict) &&
               keeps_claim(&call->memory, &claimed, &verdict);
  pv_text out = {.memory = &call->memory};
  if (!(call->flags[FLAG_JSON] ? print_verdict_as_json(&out, model, valid, &verdict)
                               : print_verdict_as_text(&out, valid, &verdict)))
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
