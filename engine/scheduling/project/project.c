#include "engine/scheduling/project/project.h"

#include <string.h>

pv_project_plan pv_new_project_plan(const pv_project *project, pv_memory *memory) {
  size_t count = (size_t)project->count;
  return (pv_project_plan){.order = pv_keep(memory, count, sizeof(int32_t)),
                           .methods = pv_keep(memory, count, sizeof(int32_t)),
                           .starts = pv_keep(memory, count, sizeof(int64_t)),
                           .cost = {INT64_MAX, INT64_MAX, INT64_MAX}};
}

void pv_copy_project_plan(const pv_project *project, pv_project_plan *to, const pv_project_plan *from) {
  size_t count = (size_t)project->count;
  memcpy(to->order, from->order, count * sizeof *to->order);
  memcpy(to->methods, from->methods, count * sizeof *to->methods);
  memcpy(to->starts, from->starts, count * sizeof *to->starts);
  to->cost = from->cost;
}
