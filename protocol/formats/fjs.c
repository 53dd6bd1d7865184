/* The flexible job-shop format: the numbers of jobs and machines, perhaps the mean number of machines for an operation,
 * then a line for each job. That has its number of operations, and for each of those the number of alternatives, each
 * a machine and a duration. Machines are numbered from 1, or from 0 in a file that names machine 0. */
#include "protocol/formats/draft.h"
#include "protocol/formats/formats.h"

#include <inttypes.h>
#include <string.h>

typedef struct shop {
  pv_draft draft;
  int64_t jobs, machines;
  bool names_zero, names_last;
} shop;

/* The mean is not used, and may have a decimal comma. */
static bool take_mean(pv_tokens *tokens) {
  pv_slice mean = pv_take_token(tokens);
  for (size_t i = 0; i < mean.length; i++)
    if (!mean.at[i] || !strchr("0123456789.,+eE", mean.at[i]))
      return pv_refuse_token(tokens, 400, "expected the mean number of machines for an operation, or the line to end");
  return pv_end_line(tokens, "the mean number of machines for an operation");
}

static bool read_alternative(shop *s) {
  pv_tokens *tokens = s->draft.tokens;
  int64_t machine = 0;
  if (!pv_take_integer(tokens, "a machine's number", s->names_last, s->machines - s->names_zero, &machine))
    return false;
  s->names_zero |= machine == 0;
  s->names_last |= machine == s->machines;
  return pv_take_machine_mode(&s->draft, machine);
}

static bool read_job(shop *s, int64_t number) {
  pv_tokens *tokens = s->draft.tokens;
  const char *job = pv_draft_id(&s->draft, "j", "", number);
  int64_t operations = 0;
  if (!pv_take_integer(tokens, "the number of operations", 0, INT32_MAX, &operations))
    return false;
  for (int64_t position = 0; position < operations; position++) {
    int64_t alternatives = 0;
    if (!pv_take_integer(tokens, "the number of machines for an operation", 1, INT32_MAX, &alternatives))
      return false;
    while (alternatives--)
      if (!read_alternative(s))
        return false;
    if (!pv_draft_operation(&s->draft, job, position))
      return false;
  }
  return pv_end_line(tokens, "the job's last operation");
}

static void count_machines_from_one(pv_model *model) {
  for (int32_t task = 0; task < model->tasks.count; task++)
    for (int32_t mode = 0; mode < model->tasks.at[task].mode_count; mode++)
      model->tasks.at[task].modes[mode].uses->resource--;
}

bool pv_read_fjs(pv_tokens *tokens, pv_model *model) {
  shop s = {.draft = {.tokens = tokens, .model = model}};
  if (!pv_open_draft(&s.draft, "a flexible job shop") || !pv_take_shop_size(&s.draft, &s.jobs, &s.machines) ||
      !take_mean(tokens))
    return false;
  pv_expect_records(tokens, s.jobs);
  for (int64_t job = 0; job < s.jobs; job++) {
    if (!pv_next_line(tokens))
      return pv_refuse_token(tokens, 400, "the file ends after %" PRId64 " of its %" PRId64 " jobs", job, s.jobs);
    if (!read_job(&s, job))
      return false;
  }
  if (!s.names_zero)
    count_machines_from_one(model);
  pv_draft_machines(&s.draft, !s.names_zero, s.machines);
  return pv_close_draft(&s.draft, "the last of its jobs");
}
