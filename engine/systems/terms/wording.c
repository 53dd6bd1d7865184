/* What is known of a term, as an equation of the language. Any part may be left to a local variable, which only says
 * less. A node has the same local wherever it is left out, so sharing is kept. */
#include "engine/systems/terms/nodes.h"

#include <inttypes.h>

/* The language nests 200 levels, and the constraint around the term needs a few. */
enum { DEEPEST_WORDED = 180, LARGEST_WORDED = 2000 };
#define GREATEST_NUMERAL ((INT64_C(1) << 53) - 1)

typedef struct wording {
  const pv_space *space;
  pv_sink *text;
  int64_t room;
  int32_t depth;
  struct {
    const pv_term_node *tree;
    int32_t written;
  } path[DEEPEST_WORDED];
} wording;

static bool has_numeral(const pv_space *space, const pv_term_node *node) {
  return node->kind == PV_TERM_INTEGER && pv_is_fixed(space, node->integer) &&
         imaxabs(pv_min(space, node->integer)) <= GREATEST_NUMERAL;
}

static bool can_open(const wording *job, const pv_term_node *node) {
  if (node->kind != PV_TERM_TREE || job->depth == DEEPEST_WORDED || node->arity > job->room - node->label_words)
    return false;
  for (int32_t level = 0; level < job->depth; level++)
    if (job->path[level].tree == node)
      return false;
  return true;
}

static void begin_part(wording *job, pv_var x) {
  const pv_term_node *node = pv_term_at(job->space, x);
  if (has_numeral(job->space, node)) {
    pv_put_text(job->text, "%" PRId64, pv_min(job->space, node->integer));
  } else if (can_open(job, node)) {
    job->room -= node->arity + node->label_words;
    pv_put_text(job->text, "tree(");
    pv_put_quoted(job->text, (const char *)(node->words + node->arity));
    job->path[job->depth].tree = node;
    job->path[job->depth++].written = 0;
  } else {
    pv_put_text(job->text, "_%" PRId64, pv_number_of(job->text, node->index));
  }
}

bool pv_word_term(const pv_space *space, pv_var x, const char *name, pv_literal literal, pv_sink *text) {
  if (literal.index != PV_TRUE.index || literal.bound != PV_TRUE.bound)
    return false;
  wording job = {.space = space, .text = text, .room = LARGEST_WORDED};
  pv_put_text(text, "%s == ", name);
  begin_part(&job, x);
  while (job.depth > 0) {
    const pv_term_node *tree = job.path[job.depth - 1].tree;
    int32_t position = job.path[job.depth - 1].written++;
    pv_put_text(text, "%s", position < tree->arity ? ", " : ")");
    if (position < tree->arity)
      begin_part(&job, pv_term_handle(tree->words[position]));
    else
      job.depth--;
  }
  return true;
}
