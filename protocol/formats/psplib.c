/* PSPLIB's project format, single-mode and multi-mode: labelled counts, then tables of successors, of modes and of
 * capacities, each under a title and closed by a line of asterisks. The horizon, the due date and the cost of tardiness
 * are not part of the problem. */
#include "protocol/formats/draft.h"
#include "protocol/formats/formats.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { PROJECTS, ACTIVITIES, RENEWABLE, BUDGETS, DOUBLY, COUNTS };

static const struct {
  const char *label, *what;
  int64_t least, most;
} labels[COUNTS] = {
    [PROJECTS] = {"projects", "the number of projects", 1, INT32_MAX},
    [ACTIVITIES] = {"jobs", "the number of jobs", 1, INT32_MAX},
    [RENEWABLE] = {"renewable", "the number of renewable resources", 0, INT32_MAX / 2},
    [BUDGETS] = {"nonrenewable", "the number of nonrenewable resources", 0, INT32_MAX / 2},
    [DOUBLY] = {"doubly", "the number of doubly constrained resources", 0, INT32_MAX},
};

typedef struct project {
  pv_draft draft;
  int64_t counts[COUNTS];
  bool given[COUNTS];
  int64_t release;
} project;

static bool comes_next(pv_tokens tokens, const char *opening) {
  pv_slice token = pv_take_token(&tokens);
  return token.length >= strlen(opening) && strncasecmp(token.at, opening, strlen(opening)) == 0;
}

static void skip_line(pv_tokens *tokens) {
  while (pv_line_continues(tokens))
    pv_take_token(tokens);
}

/* Passes over the next line if it opens so. */
static void skip_optional(pv_tokens *tokens, const char *opening) {
  if (pv_next_line(tokens) && comes_next(*tokens, opening))
    skip_line(tokens);
}

static bool at_number(pv_tokens *tokens) {
  return pv_line_continues(tokens) && isdigit((unsigned char)tokens->text.at[tokens->next]);
}

static bool read_count(project *p, int count) {
  pv_tokens *tokens = p->draft.tokens;
  while (pv_line_continues(tokens) && tokens->text.at[tokens->next] != ':')
    tokens->next++;
  if (!pv_line_continues(tokens))
    return pv_refuse_token(tokens, 400, "expected a colon and %s", labels[count].what);
  tokens->next++;
  if (!pv_take_integer(tokens, labels[count].what, labels[count].least, labels[count].most, &p->counts[count]))
    return false;
  if (p->given[count])
    return pv_refuse_token(tokens, 400, "%s is given twice", labels[count].what);
  p->given[count] = true;
  if (count == PROJECTS && p->counts[count] > 1)
    return pv_refuse_token(tokens, 422, "a file with several projects is not supported");
  return count != DOUBLY || !p->counts[count] ||
         pv_refuse_token(tokens, 422, "doubly constrained resources are not supported");
}

/* Its count of jobs leaves out the source and the sink. */
static bool read_project_line(project *p) {
  pv_tokens *tokens = p->draft.tokens;
  int64_t jobs = 0;
  if (!pv_take_expected(tokens, "project 1", 1) || !pv_take_integer(tokens, "the number of jobs", 0, INT32_MAX, &jobs))
    return false;
  if (p->given[ACTIVITIES] && jobs != p->counts[ACTIVITIES] - 2 && jobs != p->counts[ACTIVITIES])
    return pv_refuse_token(tokens, 422,
                           "the project has %" PRId64 " jobs here, but %" PRId64 " with its source and sink above",
                           jobs, p->counts[ACTIVITIES]);
  return pv_take_integer(tokens, "the release date", 0, PV_JSON_MAX, &p->release) &&
         pv_draft_time(&p->draft, p->release);
}

static bool read_header_line(project *p) {
  pv_tokens *tokens = p->draft.tokens;
  if (at_number(tokens))
    return read_project_line(p);
  pv_take_word(tokens, "-");
  for (int count = 0; count < COUNTS; count++)
    if (comes_next(*tokens, labels[count].label))
      return read_count(p, count);
  return true;
}

static bool read_header(project *p) {
  pv_tokens *tokens = p->draft.tokens;
  if (at_number(tokens))
    return pv_refuse_token(tokens, 400, "expected PSPLIB's labelled header, but found a number; name no format");
  while (!comes_next(*tokens, "PRECEDENCE")) {
    if (!read_header_line(p))
      return false;
    skip_line(tokens);
    if (!pv_next_line(tokens))
      return pv_refuse_token(tokens, 400, "the file ends before the title \"PRECEDENCE RELATIONS:\"");
  }
  for (int count = ACTIVITIES; count <= RENEWABLE; count++)
    if (!p->given[count])
      return pv_refuse_token(tokens, 400, "%s must be given before this table", labels[count].what);
  skip_line(tokens);
  return true;
}

static bool take_title(pv_tokens *tokens, const char *opening, const char *title) {
  skip_optional(tokens, "*");
  if (!pv_next_line(tokens))
    return pv_refuse_token(tokens, 400, "the file ends before the title \"%s\"", title);
  if (!comes_next(*tokens, opening))
    return pv_refuse_token(tokens, 400, "expected the title \"%s\" after the last job of the table above", title);
  skip_line(tokens);
  return true;
}

static bool read_successors(project *p, int64_t activity) {
  pv_tokens *tokens = p->draft.tokens;
  int64_t modes = 0;
  int64_t successors = 0;
  if (!pv_take_activity(&p->draft, activity, "successors") ||
      !pv_take_integer(tokens, "the number of modes", 1, INT32_MAX, &modes) ||
      !pv_take_integer(tokens, "the number of successors", 0, INT32_MAX, &successors) ||
      !pv_draft_activity(&p->draft, activity))
    return false;
  pv_task *task = &p->draft.model->tasks.at[activity - 1];
  task->mode_count = (int32_t)modes;
  task->release = p->release;
  while (successors--)
    if (!pv_take_successor(&p->draft, 1, p->counts[ACTIVITIES]))
      return false;
  return pv_end_line(tokens, "the activity's successors");
}

/* Only the line of the first mode has the activity's number. */
static bool read_modes(project *p, int64_t activity) {
  pv_tokens *tokens = p->draft.tokens;
  if (!pv_take_activity(&p->draft, activity, "duration and demands"))
    return false;
  for (int64_t mode = 1; mode <= p->draft.model->tasks.at[activity - 1].mode_count; mode++) {
    char what[80];
    (void)snprintf(what, sizeof what, "mode %" PRId64 " of activity %" PRId64, mode, activity);
    if (mode > 1 && !pv_next_line(tokens))
      return pv_refuse_token(tokens, 400, "the file ends before %s", what);
    if (!pv_take_expected(tokens, what, mode) ||
        !pv_take_project_mode(&p->draft, p->counts[RENEWABLE] + p->counts[BUDGETS]) ||
        !pv_end_line(tokens, "a demand for each resource"))
      return false;
  }
  pv_draft_modes(&p->draft, (int32_t)activity - 1);
  return true;
}

static bool read_table(project *p, bool (*read_row)(project *, int64_t)) {
  skip_optional(p->draft.tokens, "jobnr");
  skip_optional(p->draft.tokens, "--");
  for (int64_t activity = 1; activity <= p->counts[ACTIVITIES]; activity++)
    if (!read_row(p, activity))
      return false;
  return true;
}

/* The closing line shows that the last capacity has all its digits. */
static bool read_capacities(project *p) {
  pv_tokens *tokens = p->draft.tokens;
  skip_optional(tokens, p->counts[RENEWABLE] ? "R" : "N");
  if (!pv_take_capacities(&p->draft, p->counts[RENEWABLE], p->counts[BUDGETS]))
    return false;
  if (!pv_next_line(tokens))
    return pv_refuse_token(tokens, 400, "the file ends before its closing line of asterisks");
  skip_optional(tokens, "*");
  return true;
}

bool pv_read_psplib(pv_tokens *tokens, pv_model *model) {
  project p = {.draft = {.tokens = tokens, .model = model}};
  return pv_open_draft(&p.draft, "a project") && read_header(&p) && read_table(&p, read_successors) &&
         take_title(tokens, "REQUESTS", "REQUESTS/DURATIONS:") && read_table(&p, read_modes) &&
         take_title(tokens, "RESOURCE", "RESOURCEAVAILABILITIES:") && read_capacities(&p) &&
         pv_close_draft(&p.draft, "the capacities");
}
