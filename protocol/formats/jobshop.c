/* The standard job-shop format: the numbers of jobs and machines, then a line for each job with a machine, numbered
 * from 0, and a duration for each of its operations. A job has as many operations as there are machines, unless every
 * line ends in "-1 -1". */
#include "protocol/formats/draft.h"
#include "protocol/formats/formats.h"

#include <inttypes.h>

typedef struct shop {
  pv_tokens *tokens;
  pv_draft draft;
  int64_t jobs, machines;
  bool marked; /* whether lines end in "-1 -1", which the first job decides */
} shop;

static bool read_operation(shop *s, const char *job, int64_t position) {
  int64_t machine = 0;
  return pv_take_integer(s->tokens, "a machine's number", 0, s->machines - 1, &machine) &&
         pv_take_machine_mode(&s->draft, machine) && pv_draft_operation(&s->draft, job, position);
}

static bool read_job(shop *s, int64_t number) {
  const char *job = pv_draft_id(&s->draft, "j", "", number);
  int64_t operations = 0;
  bool marked = false;
  while (pv_line_continues(s->tokens) && !(marked = pv_take_if(s->tokens, -1)))
    if (!read_operation(s, job, operations++))
      return false;
  if (number == 0)
    s->marked = marked;
  bool is_short = !marked && (s->marked || operations < s->machines);
  if (is_short && s->tokens->next == s->tokens->text.length)
    return pv_refuse_token(s->tokens, 400, "the file ends inside job %s, after %" PRId64 " of its operations", job,
                           operations);
  if (marked != s->marked)
    return pv_refuse_token(s->tokens, 400, "job %s %s in \"-1 -1\", unlike the first job", job,
                           marked ? "ends" : "does not end");
  if (marked && !pv_take_if(s->tokens, -1))
    return pv_refuse_token(s->tokens, 400, "job %s ends in half of the mark \"-1 -1\"", job);
  if (!marked && operations != s->machines)
    return pv_refuse_token(
        s->tokens, 400, "expected %" PRId64 " operations in job %s, as many as there are machines, but found %" PRId64,
        s->machines, job, operations);
  return pv_end_line(s->tokens, "\"-1 -1\"");
}

bool pv_read_jobshop(pv_tokens *tokens, pv_model *model) {
  shop s = {.tokens = tokens, .draft = {.tokens = tokens, .model = model}};
  if (!pv_open_draft(&s.draft, "a job shop") || !pv_take_shop_size(&s.draft, &s.jobs, &s.machines) ||
      !pv_end_line(tokens, "the numbers of jobs and machines"))
    return false;
  for (int64_t job = 0; job < s.jobs; job++) {
    if (!pv_next_line(tokens))
      return pv_refuse_token(tokens, 400, "the file ends after %" PRId64 " of its %" PRId64 " jobs", job, s.jobs);
    if (!read_job(&s, job))
      return false;
  }
  pv_draft_machines(&s.draft, 0, s.machines);
  return pv_close_draft(&s.draft, "the last of its jobs");
}
