/* The standard job-shop format: the numbers of jobs and machines, then a line for each job with a machine, numbered
 * from 0, and a duration for each of its operations. A job has as many operations as there are machines, unless every
 * line ends in "-1 -1". */
#include "protocol/formats/formats.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Machines that no job visits cost memory but no text, so a short file may declare only this many. */
enum { MACHINES_OF_A_SHORT_FILE = 10000 };

typedef struct shop {
  pv_tokens *tokens;
  pv_model *model;
  int64_t jobs, machines;
  int64_t work;
  bool marked; /* whether lines end in "-1 -1", which the first job decides */
} shop;

static const char *numbered(pv_model *model, const char *prefix, const char *separator, int64_t number) {
  char id[48];
  int length = snprintf(id, sizeof id, "%s%s%" PRId64, prefix, separator, number);
  return pv_keep_text(&model->memory, id, (size_t)length);
}

static bool read_header(shop *s) {
  int64_t length = (int64_t)s->tokens->text.length;
  int64_t most_machines = length > MACHINES_OF_A_SHORT_FILE ? length : MACHINES_OF_A_SHORT_FILE;
  bool has_tokens = pv_next_line(s->tokens);
  if (has_tokens && s->tokens->text.at[s->tokens->next] == '{')
    return pv_refuse_token(s->tokens, 400, "expected a job shop as text, but this looks like JSON; name no format");
  /* A first line that is a comment then hides all the rest. */
  if (length && !memchr(s->tokens->text.at, '\n', s->tokens->text.length))
    return pv_refuse_token(s->tokens, 400,
                           "expected a line for each job, but the file has no line breaks; curl keeps them with "
                           "--data-binary, not with -d");
  if (!has_tokens)
    return pv_refuse_token(s->tokens, 400, "expected the numbers of jobs and machines, but the file is empty");
  return pv_take_integer(s->tokens, "the number of jobs", 1, INT32_MAX, &s->jobs) &&
         pv_take_integer(s->tokens, "the number of machines", 1, most_machines, &s->machines) &&
         pv_end_line(s->tokens, "the numbers of jobs and machines");
}

static bool read_operation(shop *s, const char *job, int64_t position) {
  pv_model *model = s->model;
  int64_t machine = 0;
  int64_t duration = 0;
  if (!pv_take_integer(s->tokens, "a machine's number", 0, s->machines - 1, &machine) ||
      !pv_take_integer(s->tokens, "a duration", 0, PV_JSON_MAX, &duration))
    return false;
  s->work += duration;
  if (s->work > PV_JSON_MAX)
    return pv_refuse_token(s->tokens, 422, "the horizon is too large: the durations add up to more than 2^53 - 1");
  pv_use *use = pv_keep(&model->memory, 1, sizeof *use);
  *use = (pv_use){.resource = (int32_t)machine, .amount = 1};
  pv_mode *mode = pv_keep(&model->memory, 1, sizeof *mode);
  *mode = (pv_mode){.duration = duration, .uses = use, .use_count = 1};
  pv_task task = {.id = numbered(model, job, "_", position),
                  .group = job,
                  .modes = mode,
                  .mode_count = 1,
                  .deadline = PV_UNLIMITED};
  if (position)
    PV_PUSH(&model->memory, model->precedences,
            (pv_precedence){.before = model->tasks.count - 1, .after = model->tasks.count});
  PV_PUSH(&model->memory, model->tasks, task);
  return true;
}

static bool read_job(shop *s, int64_t number) {
  const char *job = numbered(s->model, "j", "", number);
  int64_t operations = 0;
  bool marked = false;
  while (pv_line_continues(s->tokens) && !(marked = pv_take_word(s->tokens, "-1")))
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
  if (marked && !pv_take_word(s->tokens, "-1"))
    return pv_refuse_token(s->tokens, 400, "job %s ends in half of the mark \"-1 -1\"", job);
  if (!marked && operations != s->machines)
    return pv_refuse_token(
        s->tokens, 400, "expected %" PRId64 " operations in job %s, as many as there are machines, but found %" PRId64,
        s->machines, job, operations);
  return pv_end_line(s->tokens, "\"-1 -1\"");
}

bool pv_read_jobshop(pv_tokens *tokens, pv_model *model) {
  shop s = {.tokens = tokens, .model = model};
  if (!read_header(&s))
    return false;
  for (int64_t job = 0; job < s.jobs; job++) {
    if (!pv_next_line(tokens))
      return pv_refuse_token(tokens, 400, "the file ends after %" PRId64 " of its %" PRId64 " jobs", job, s.jobs);
    if (!read_job(&s, job))
      return false;
  }
  if (pv_next_line(tokens))
    return pv_refuse_token(tokens, 400, "the file goes on after the last of its %" PRId64 " jobs", s.jobs);
  for (int64_t machine = 0; machine < s.machines; machine++)
    PV_PUSH(&model->memory, model->resources, (pv_resource){.id = numbered(model, "m", "", machine), .capacity = 1});
  return true;
}
