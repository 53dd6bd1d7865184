/* A prover loses nothing when it divides: it only imposes the kept half, from then on. */
#include "engine/model/solving/division.h"

#include "engine/model/solving/state.h"
#include "engine/support/integers.h"

/* The side's bound at the node of that level, within the halves that have been kept since. */
static int64_t bound_at(const pv_prover *prover, int32_t side, int32_t level) {
  const pv_space *space = prover->search.space;
  int64_t bound = space->head.bounds[side];
  for (int32_t event = space->store.latest[side]; event >= 0 && space->trail.events.at[event].level > level;
       event = space->trail.events.at[event].previous)
    bound = space->trail.events.at[event].old;
  const pv_team *team = prover->agent.team;
  for (int32_t i = 0; i < team->kept.count; i++)
    if (team->kept.at[i].branch.literal.index == side && team->kept.at[i].is_first && !team->kept.at[i].branch.exact)
      bound = pv_least(bound, team->kept.at[i].branch.literal.bound);
  return bound;
}

/* All that a depth-first search has left is below its oldest open node. Where that tries values one by one, its other
 * alternative is nearly all of it, so half of the values go instead. */
static pv_half halve_node(pv_prover *prover, int32_t level) {
  pv_node *node = &prover->search.nodes.at[level];
  pv_half kept = {node->branch, !node->reversed, level};
  int32_t side = node->branch.literal.index;
  int64_t least = -bound_at(prover, side ^ 1, level);
  int64_t middle = least + (bound_at(prover, side, level) - least) / 2;
  node->closed = node->branch.exact || node->reversed || middle <= node->branch.literal.bound;
  if (!node->closed)
    kept.branch.literal.bound = middle;
  return kept;
}

static int32_t next_open_level(const pv_search *search, int32_t level) {
  while (level < pv_level_of(search->space) && search->nodes.at[level].closed)
    level++;
  return level;
}

/* If the oldest open node has no words, a later one's branch serves. Once the reported variables are fixed, the halves
 * would have one solution between them. */
static bool divide_tree(pv_prover *prover, const pv_glossary *glossary, pv_half *kept) {
  const pv_search *search = &prover->search;
  for (int32_t level = next_open_level(search, 0);
       level < pv_level_of(search->space) && !search->nodes.at[level].completes;
       level = next_open_level(search, level + 1))
    if (pv_has_words(glossary, search->nodes.at[level].branch)) {
      *kept = halve_node(prover, level);
      return true;
    }
  return false;
}

static const char *words_for(const pv_glossary *glossary, pv_half alternative, pv_memory *memory) {
  pv_text text = {.memory = memory};
  pv_write_words(&text, glossary, alternative);
  return text.at;
}

/* One that has no words is left out, which only makes the halves overlap what has been searched. */
static void share(pv_division *division, const pv_glossary *glossary, pv_half alternative, pv_memory *memory) {
  if (!pv_has_words(glossary, alternative.branch))
    return;
  const char *words = words_for(glossary, alternative, memory);
  PV_PUSH(memory, division->shared, words);
}

/* A branch that was given up must not pass for one that was searched, unless no part will claim a proof anyway. */
static bool can_divide(const pv_solver *solver) {
  return solver->stage == PV_SOLVE_WORKING && solver->team.state == PV_TEAM_WORKING &&
         !(solver->team.lost & ~(unsigned)PV_LOST_TO_ASSUMPTION) && solver->board.found == solver->taken &&
         !solver->opening.prover->shaves && !solver->opening.prover->search.exhausted;
}

bool pv_divide_solve(pv_solver *solver, pv_memory *memory, pv_division *division) {
  if (!can_divide(solver))
    return false;
  pv_prover *prover = solver->opening.prover;
  pv_team *team = &solver->team;
  const pv_search *search = &prover->search;
  pv_glossary glossary = pv_make_glossary(team->problem, search->space, memory);
  int32_t oldest = search->space->learning ? 0 : next_open_level(search, 0);
  pv_half kept = {.is_first = true};
  if (search->space->learning ? !pv_balanced_branch(prover, &glossary, memory, &kept.branch) || !can_divide(solver)
                              : !divide_tree(prover, &glossary, &kept))
    return false;
  *division = (pv_division){.kept = words_for(&glossary, kept, memory),
                            .given = words_for(&glossary, (pv_half){kept.branch, !kept.is_first, 0}, memory)};
  for (int32_t i = 0; i < team->kept.count; i++)
    share(division, &glossary, team->kept.at[i], memory);
  for (int32_t i = 0; i < search->taken.count && search->taken.at[i].level <= oldest; i++)
    share(division, &glossary, search->taken.at[i], memory);
  if (search->space->learning)
    pv_word_lemmas(prover, &glossary, memory, division);
  PV_PUSH(&solver->memory, team->kept, kept);
  return true;
}
