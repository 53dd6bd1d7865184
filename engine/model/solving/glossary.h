/* What a space's variables are called in the problem's language. Unlike advice, these words are exact: they hold in
 * just those solutions where the branch does. */
#ifndef PV_SOLVING_GLOSSARY_H
#define PV_SOLVING_GLOSSARY_H

#include "engine/model/lowering/problem.h"
#include "engine/support/text.h"

typedef struct pv_glossary {
  const pv_problem *problem;
  const pv_space *space;
  struct pv_gloss *entries; /* one for each variable that the space had */
  int32_t count;
} pv_glossary;

pv_glossary pv_make_glossary(const pv_problem *problem, const pv_space *space, pv_memory *memory);
bool pv_has_words(const pv_glossary *glossary, pv_branch branch);
/* Appends a Boolean expression for an alternative of a branch that has words. */
void pv_write_words(pv_text *text, const pv_glossary *glossary, pv_half alternative);

#endif
