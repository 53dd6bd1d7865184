/* The single-mode ProGen/max format, for projects with time lags. Its first line counts the real activities and the
 * renewable, non-renewable and doubly constrained resources. Activities are numbered from 0, and a source and a sink
 * are added to that count. Each has a line of successors with their lags, from start to start, in brackets; then each
 * has a line with its duration and demands; the capacities come last. */
#include "protocol/formats/draft.h"
#include "protocol/formats/formats.h"

#include <string.h>

typedef struct project {
  pv_draft draft;
  int64_t sink, renewable, budgets;
} project;

static bool read_header(project *p) {
  pv_tokens *tokens = p->draft.tokens;
  int64_t doubly = 0;
  if (!pv_open_draft(&p->draft, "a project") ||
      !pv_take_integer(tokens, "the number of activities", 0, INT32_MAX - 2, &p->sink) ||
      !pv_take_integer(tokens, "the number of renewable resources", 0, INT32_MAX / 2, &p->renewable) ||
      (pv_line_continues(tokens) &&
       !pv_take_integer(tokens, "the number of non-renewable resources", 0, INT32_MAX / 2, &p->budgets)) ||
      (pv_line_continues(tokens) &&
       !pv_take_integer(tokens, "the number of doubly constrained resources", 0, INT32_MAX, &doubly)))
    return false;
  p->sink++;
  if (doubly)
    return pv_refuse_token(tokens, 422, "doubly constrained resources are not supported");
  return pv_end_line(tokens, "the numbers of activities and resources");
}

static bool take_lag(pv_tokens *tokens, int64_t *lag) {
  if (!pv_line_continues(tokens) || tokens->text.at[tokens->next] != '[')
    return pv_refuse_token(tokens, 400, "expected a time lag in brackets, such as [3], for each successor");
  pv_tokens inside = *tokens;
  size_t end = ++inside.next;
  while (end < tokens->text.length && !strchr("]\n#", tokens->text.at[end]))
    end++;
  if (end == tokens->text.length || tokens->text.at[end] != ']')
    return pv_refuse_token(tokens, 400, "the bracket of this time lag is not closed");
  inside.text.length = end;
  tokens->next = end + 1;
  if (!pv_line_continues(&inside))
    return pv_refuse_token(tokens, 400, "expected a time lag, but the brackets are empty");
  if (!pv_take_integer(&inside, "a time lag", -PV_JSON_MAX, PV_JSON_MAX, lag))
    return false;
  return !pv_line_continues(&inside) || pv_refuse_token(&inside, 400, "expected one time lag in the brackets");
}

static bool read_successors(project *p, int64_t activity) {
  pv_tokens *tokens = p->draft.tokens;
  pv_model *model = p->draft.model;
  int64_t modes = 0;
  int64_t successors = 0;
  if (!pv_take_activity(&p->draft, activity, "successors") ||
      !pv_take_integer(tokens, "the number of modes", 1, INT32_MAX, &modes))
    return false;
  if (modes > 1)
    return pv_refuse_token(tokens, 422, "several modes, with time lags that depend on them, are not supported");
  if (!pv_take_integer(tokens, "the number of successors", 0, INT32_MAX, &successors) ||
      !pv_draft_activity(&p->draft, activity))
    return false;
  int32_t first = model->precedences.count;
  while (successors--)
    if (!pv_take_successor(&p->draft, 0, p->sink))
      return false;
  for (int32_t i = first; i < model->precedences.count; i++) {
    pv_precedence *precedence = &model->precedences.at[i];
    precedence->type = PV_START_TO_START;
    precedence->listed = i + 1;
    if (!take_lag(tokens, &precedence->min_lag) || !pv_draft_time(&p->draft, precedence->min_lag))
      return false;
  }
  return pv_end_line(tokens, "a time lag for each successor");
}

static bool read_demands(project *p, int64_t activity) {
  if (!pv_take_activity(&p->draft, activity, "duration and demands") ||
      !pv_take_expected(p->draft.tokens, "mode 1", 1) || !pv_take_project_mode(&p->draft, p->renewable + p->budgets))
    return false;
  pv_draft_modes(&p->draft, (int32_t)activity);
  return pv_end_line(p->draft.tokens, "a demand for each resource");
}

bool pv_read_progen(pv_tokens *tokens, pv_model *model) {
  project p = {.draft = {.tokens = tokens, .model = model}};
  if (!read_header(&p))
    return false;
  for (int64_t activity = 0; activity <= p.sink; activity++)
    if (!read_successors(&p, activity))
      return false;
  for (int64_t activity = 0; activity <= p.sink; activity++)
    if (!read_demands(&p, activity))
      return false;
  return pv_take_capacities(&p.draft, p.renewable, p.budgets) && pv_close_draft(&p.draft, "the capacities");
}
