/* What a learning prover knows, in words, for the half that it gives away: without it, that would be learnt again. */
#include "engine/model/solving/division.h"
#include "engine/support/heap.h"

enum { MOST_BOUNDS = 2000, MOST_LITERALS = 16000, LONGEST_LEMMA = 40 };

typedef struct lesson {
  const pv_prover *prover;
  const pv_glossary *glossary;
  pv_memory *memory;
  pv_division *division;
} lesson;

/* The other half would have no Boolean for what search has made up since it began. Returns whether it was added. */
static bool add_lemma(const lesson *job, const pv_literal *literals, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    if (literals[i].index >> 1 >= job->prover->common_variables ||
        !pv_has_words(job->glossary, (pv_branch){.literal = literals[i]}))
      return false;
  pv_text text = {.memory = job->memory};
  for (int32_t i = 0; i < count; i++) {
    pv_text_add(&text, i > 0 ? " or " : "");
    pv_write_words(&text, job->glossary, (pv_half){.branch.literal = literals[i], .is_first = true});
  }
  PV_PUSH(job->memory, job->division->lemmas, text.at);
  return true;
}

/* Of the variables that some failure has involved. A Boolean's bound that says nothing has no words. */
static void add_bounds(const lesson *job) {
  const pv_space *space = job->prover->search.space;
  for (int32_t side = 2, count = 0; side < 2 * job->prover->common_variables && count < MOST_BOUNDS; side++)
    if (space->activity.standings.at[side >> 1].pivot != PV_NO_VALUE)
      count += add_lemma(job, &(pv_literal){side, space->head.bounds[side]}, 1);
}

/* Those that are kept for good come first, and then the most active. */
static void add_clauses(const lesson *job) {
  const pv_clauses *clauses = &job->prover->search.space->clauses;
  pv_heap learnt = {0};
  for (int32_t name = 0; name < clauses->arena.count; name += pv_clause_at(clauses, name)->size + 1) {
    const pv_clause *clause = pv_clause_at(clauses, name);
    int32_t bits = 0;
    memcpy(&bits, &clause->activity, sizeof bits);
    if (clause->glue > 0 && clause->size <= LONGEST_LEMMA)
      pv_heap_push(&learnt, job->memory, clause->glue <= PV_KEPT_GLUE ? INT64_MIN + clause->size : -(int64_t)bits,
                   name);
  }
  for (int32_t total = 0; learnt.count > 0 && total < MOST_LITERALS;) {
    const pv_clause *clause = pv_clause_at(clauses, pv_heap_pop(&learnt).item);
    total += add_lemma(job, clause->literals, clause->size) ? clause->size : 0;
  }
}

void pv_word_lemmas(const pv_prover *prover, const pv_glossary *glossary, pv_memory *memory, pv_division *division) {
  lesson job = {prover, glossary, memory, division};
  add_bounds(&job);
  add_clauses(&job);
}
