/* Patterson's project format: the numbers of activities and resources, a line of capacities, then for each activity its
 * duration, its demands, its number of successors and those, numbered from 1. */
#include "protocol/formats/draft.h"
#include "protocol/formats/formats.h"

#include <inttypes.h>

static bool read_activity(pv_draft *draft, int64_t number, int64_t activities) {
  int64_t successors = 0;
  if (!pv_draft_activity(draft, number) || !pv_take_project_mode(draft, draft->model->resources.count) ||
      !pv_take_integer(draft->tokens, "the number of successors", 0, INT32_MAX, &successors))
    return false;
  pv_draft_modes(draft, (int32_t)number - 1);
  while (successors--)
    if (!pv_take_successor(draft, 1, activities))
      return false;
  return pv_end_line(draft->tokens, "the activity's successors");
}

bool pv_read_patterson(pv_tokens *tokens, pv_model *model) {
  pv_draft draft = {.tokens = tokens, .model = model};
  int64_t activities = 0;
  int64_t resources = 0;
  if (!pv_open_draft(&draft, "a project") ||
      !pv_take_integer(tokens, "the number of activities", 1, INT32_MAX, &activities) ||
      !pv_take_integer(tokens, "the number of resources", 0, INT32_MAX, &resources) ||
      !pv_end_line(tokens, "the numbers of activities and resources") || !pv_take_capacities(&draft, resources, 0))
    return false;
  pv_expect_records(tokens, activities);
  for (int64_t read = 0; read < activities; read++) {
    if (!pv_next_line(tokens))
      return pv_refuse_token(tokens, 400, "the file ends after %" PRId64 " of its %" PRId64 " activities", read,
                             activities);
    if (!read_activity(&draft, read + 1, activities))
      return false;
  }
  return pv_close_draft(&draft, "the last of its activities");
}
