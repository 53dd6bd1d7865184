#include "engine/model/planning/shortlist.h"

#include "engine/model/solving/board.h"
#include "engine/model/solving/thorough.h"

void pv_open_shortlist(pv_shortlist *list, const pv_model *remainder, int64_t now, pv_memory *memory) {
  *list = (pv_shortlist){.model = remainder,
                         .best = {pv_new_solution(remainder, memory), pv_no_merit},
                         .steadiest = {pv_new_solution(remainder, memory), pv_no_merit},
                         .shown = {pv_new_solution(remainder, memory), pv_no_merit},
                         .origin = pv_origin_of(remainder, now, memory),
                         .tolerance = remainder->options.tolerance};
}

static void set_target(pv_shortlist *list) {
  if (!pv_has_merit(&list->best.merit))
    return;
  list->target = list->best.merit.goals;
  for (int32_t i = 0; i < list->target.count; i++)
    list->target.at[i] = pv_tolerated(list->target.at[i], list->origin.at[i], list->tolerance);
  const pv_score *shown = &list->shown.merit.goals;
  bool is_capped = pv_has_merit(&list->shown.merit);
  for (int32_t i = 0; is_capped && i < list->target.count && shown->at[i] <= list->target.at[i]; i++) {
    is_capped = list->best.merit.goals.at[i] == shown->at[i];
    list->target.at[i] = shown->at[i];
  }
}

static void fill(const pv_shortlist *list, pv_contender *entry, const pv_solution *solution, const pv_merit *merit) {
  pv_copy_solution(list->model, &entry->solution, solution);
  entry->merit = *merit;
}

bool pv_enter(pv_shortlist *list, const pv_solution *solution, const pv_score *objective, bool is_steady) {
  pv_merit merit = pv_merit_of(list->model, solution, objective);
  bool is_best = pv_is_better(&merit, &list->best.merit);
  if (is_best) {
    fill(list, &list->best, solution, &merit);
    set_target(list);
  }
  bool is_steadiest = is_steady && pv_is_preferred(&merit, &list->steadiest.merit, &list->target);
  if (is_steadiest)
    fill(list, &list->steadiest, solution, &merit);
  return is_best || is_steadiest;
}

pv_entering pv_check_and_enter(pv_shortlist *list, const pv_solution *solution, pv_memory *memory) {
  pv_verdict verdict;
  if (!pv_check_thoroughly(list->model, solution, NULL, memory, &verdict))
    return PV_ENTRY_WRONG;
  return pv_enter(list, solution, &verdict.objective, true) ? PV_ENTRY_KEPT : PV_ENTRY_PASSED_OVER;
}

void pv_end_tolerance(pv_shortlist *list) {
  list->tolerance = 0;
  set_target(list);
}

const pv_contender *pv_choice_of(const pv_shortlist *list) {
  const pv_contender *choice = &list->best;
  if (pv_is_preferred(&list->steadiest.merit, &choice->merit, &list->target))
    choice = &list->steadiest;
  return pv_is_preferred(&choice->merit, &list->shown.merit, &list->target) ? choice : &list->shown;
}

bool pv_is_news(const pv_shortlist *list, const pv_contender *entry) {
  return pv_is_better(&entry->merit, &list->shown.merit);
}

void pv_show(pv_shortlist *list, const pv_contender *entry) {
  fill(list, &list->shown, &entry->solution, &entry->merit);
  set_target(list);
}
