/* Each local has an interval, which is halved until every conjunct is settled. A conjunct is evaluated as soon as its
 * variables have values, and estimated before that. The search keeps its own stack, since there may be many locals.
 *
 * An open local is not searched. It takes its value from an equation, or leaves the clause in doubt. */
#include "engine/model/language/witness.h"

#include "engine/model/language/estimate.h"
#include "engine/model/language/open_evaluation.h"
#include "engine/support/integers.h"

#include <string.h>

/* In steps: how long to search before asking the oracle, and what a question is taken to cost. */
enum { PATIENCE = 200000, PRICE_OF_A_QUESTION = 20000 };

typedef struct conjunct {
  const pv_expression *node;
  bool in_body;
  bool settled;
  pv_doubt doubt; /* of a settled one that may not hold after all */
} conjunct;

/* What to undo: a slot had this interval, or a conjunct was not settled. */
typedef struct change {
  enum { NARROWED, HALVED, SETTLED } kind;
  int32_t index;
  pv_range was;
} change;

typedef struct search {
  pv_evaluator *evaluator;
  const pv_clause_question *question;
  int64_t *lows, *highs;
  PV_VECTOR(conjunct) conjuncts;
  PV_VECTOR(change) trail;
  int32_t open; /* a slot to halve, or -1 */
  bool again;   /* a local has been given its value since the pass began */
} search;

static void add_conjuncts(search *job, const pv_expression *node, bool in_body) {
  job->evaluator->effort++;
  if (node->op != PV_OP_AND)
    PV_PUSH(job->evaluator->memory, job->conjuncts, (conjunct){.node = node, .in_body = in_body});
  else
    for (int32_t i = 0; i < node->count; i++)
      add_conjuncts(job, node->items[i], in_body);
}

static const pv_declaration *declaration_of(const search *job, int32_t slot) {
  const pv_declaration *found = job->question->clause->declarations;
  for (int32_t count = job->question->clause->declaration_count; count > 1; count -= count / 2)
    if (found[count / 2].first <= slot)
      found += count / 2;
  return found;
}

/* The position of the first listed value that is not below this one. */
static int32_t position_of(const pv_declaration *declared, int64_t value) {
  int32_t first = 0;
  for (int32_t last = declared->value_count; first < last;) {
    int32_t middle = (first + last) / 2;
    if (declared->values[middle] < value)
      first = middle + 1;
    else
      last = middle;
  }
  return first;
}

static void note_change(search *job, int32_t slot, pv_range to, int kind) {
  PV_PUSH(job->evaluator->memory, job->trail, (change){kind, slot, {job->lows[slot], job->highs[slot]}});
  job->lows[slot] = to.low;
  job->highs[slot] = to.high;
}

/* Returns false if no value is left. */
static bool narrow(search *job, int32_t slot, pv_range to, int kind) {
  pv_range was = {job->lows[slot], job->highs[slot]};
  to = (pv_range){pv_most(to.low, was.low), pv_least(to.high, was.high)};
  const pv_declaration *declared = declaration_of(job, slot);
  if (declared->values && to.low <= to.high)
    to = (pv_range){declared->values[position_of(declared, to.low)],
                    declared->values[position_of(declared, to.high + 1) - 1]};
  if (to.low > to.high)
    return false;
  note_change(job, slot, to, kind);
  return true;
}

/* The first slot in it that has no value yet, or -1. */
static int32_t open_slot(const search *job, const pv_expression *node) {
  job->evaluator->effort++;
  if (node->op == PV_OP_VARIABLE)
    return job->lows[node->value] < job->highs[node->value] ? (int32_t)node->value : -1;
  int32_t slot = -1;
  for (int32_t i = 0; slot < 0 && i < node->count; i++)
    slot = open_slot(job, node->items[i]);
  return slot;
}

static bool settle(search *job, int32_t c, pv_doubt doubt) {
  PV_PUSH(job->evaluator->memory, job->trail, (change){.kind = SETTLED, .index = c});
  job->conjuncts.at[c].settled = true;
  job->conjuncts.at[c].doubt = doubt;
  return true;
}

/* The side of an equation that is a local with no value, while the other side has one; or -1. */
static int unknown_side(const search *job, const pv_expression *node) {
  for (int side = 0; (node->op == PV_OP_EQ || node->op == PV_OP_IFF) && side < 2; side++)
    if (node->items[side]->op == PV_OP_VARIABLE && open_slot(job, node->items[side]) >= 0 &&
        open_slot(job, node->items[1 - side]) < 0)
      return side;
  return -1;
}

/* Likewise, but only an integer's. */
static int32_t slot_to_halve(const search *job, const pv_expression *node) {
  if (node->op == PV_OP_VARIABLE)
    return node->type == PV_TYPE_OPEN ? -1 : open_slot(job, node);
  int32_t slot = -1;
  for (int32_t i = 0; slot < 0 && i < node->count; i++)
    slot = slot_to_halve(job, node->items[i]);
  return slot;
}

/* Gives an integer local the value under which its conversion equals `value`. Returns false if there is none. */
static bool match_integer(search *job, const pv_expression *conversion, int64_t value) {
  const pv_expression *local = conversion->items[0];
  int64_t operand = 0;
  pv_certainty has = conversion->open->operation->take_apart && local->op == PV_OP_VARIABLE
                         ? pv_take_apart(job->evaluator, conversion, value, 0, &operand)
                         : PV_MAYBE;
  if (has != PV_YES)
    return has == PV_MAYBE;
  int64_t integer = pv_attribute_at(operand).words[0];
  job->again = true;
  return narrow(job, (int32_t)local->value, (pv_range){integer, integer}, NARROWED);
}

/* Gives the open locals in the pattern the values under which it can equal `value`. Returns false if there are none. */
static bool match(search *job, const pv_expression *pattern, int64_t value) {
  if (pattern->type != PV_TYPE_OPEN || open_slot(job, pattern) < 0)
    return true;
  if (pattern->op == PV_OP_VARIABLE) {
    int32_t slot = (int32_t)pattern->value;
    pv_certainty fits = pattern->system->allows(declaration_of(job, slot)->attribute, pv_attribute_at(value));
    if (fits == PV_YES)
      note_change(job, slot, (pv_range){value, value}, NARROWED);
    job->again |= fits == PV_YES;
    return fits != PV_NO;
  }
  if (!pattern->open->operation->name)
    return match_integer(job, pattern, value);
  for (int32_t i = 0; pattern->open->operation->take_apart && i < pattern->count; i++) {
    int64_t operand = 0;
    pv_certainty has =
        pattern->items[i]->type == PV_TYPE_OPEN ? pv_take_apart(job->evaluator, pattern, value, i, &operand) : PV_MAYBE;
    if (has == PV_NO || (has == PV_YES && !match(job, pattern->items[i], operand)))
      return false;
  }
  return true;
}

static bool solve_open_equation(search *job, const pv_expression *node) {
  const char *name = node->op == PV_OP_OPEN ? node->open->operation->name : NULL;
  for (int side = 0; name && strcmp(name, "eq") == 0 && side < 2; side++) {
    int64_t value = 0;
    job->evaluator->doubt = PV_SURE;
    if (open_slot(job, node->items[side]) < 0 && pv_evaluate(job->evaluator, node->items[side], &value) &&
        !job->evaluator->doubt)
      return match(job, node->items[1 - side], value);
  }
  return true;
}

/* Returns false if the conjunct cannot hold. */
static bool examine(search *job, int32_t c) {
  pv_evaluator *evaluator = job->evaluator;
  const pv_expression *node = job->conjuncts.at[c].node;
  bool may_unfold = !job->conjuncts.at[c].in_body || job->open < 0;
  int32_t open = open_slot(job, node);
  if (open >= 0 && job->question->form->is_open) {
    if (!solve_open_equation(job, node))
      return false;
    open = open_slot(job, node);
  }
  int side = open >= 0 && may_unfold ? unknown_side(job, node) : -1;
  if (may_unfold && (open < 0 || side >= 0)) {
    int64_t value = 0;
    evaluator->doubt = PV_SURE;
    bool defined = pv_evaluate(evaluator, side < 0 ? node : node->items[1 - side], &value);
    if (evaluator->doubt)
      return settle(job, c, evaluator->doubt);
    job->again |= side >= 0;
    return defined && (side < 0 ? value != 0 : narrow(job, open, (pv_range){value, value}, NARROWED)) &&
           settle(job, c, PV_SURE);
  }
  pv_range truth = {0, 1};
  if (pv_estimate(evaluator, job->highs, node, &truth) && truth.low == truth.high)
    return truth.low && settle(job, c, PV_SURE);
  if (job->open < 0)
    job->open = job->question->form->is_open ? slot_to_halve(job, node) : open;
  return true;
}

static bool examine_all(search *job) {
  do {
    job->again = false;
    job->open = -1;
    job->evaluator->effort += job->conjuncts.count;
    for (int32_t c = 0; c < job->conjuncts.count; c++)
      if (!job->conjuncts.at[c].settled && !examine(job, c))
        return false;
  } while (job->again && (job->open >= 0 || job->question->form->is_open) &&
           job->evaluator->effort < job->evaluator->most_effort);
  return true;
}

static int64_t middle_of(pv_range range) {
  return range.low + (range.high - range.low) / 2;
}

/* Goes back to the last interval that was halved, and takes its upper half. */
static bool backtrack(search *job) {
  while (job->trail.count) {
    change last = job->trail.at[--job->trail.count];
    if (last.kind == SETTLED) {
      job->conjuncts.at[last.index].settled = false;
      continue;
    }
    job->lows[last.index] = last.was.low;
    job->highs[last.index] = last.was.high;
    if (last.kind == HALVED)
      return narrow(job, last.index, (pv_range){middle_of(last.was) + 1, last.was.high}, NARROWED);
  }
  return false;
}

static pv_doubt doubt_of_leaf(const search *job) {
  for (int32_t c = 0; c < job->conjuncts.count; c++)
    if (!job->conjuncts.at[c].settled || job->conjuncts.at[c].doubt)
      return job->conjuncts.at[c].settled ? job->conjuncts.at[c].doubt : PV_TOO_WIDE;
  return PV_SURE;
}

static void start(search *job) {
  const pv_guarded_clause *clause = job->question->clause;
  for (int32_t d = 0; d < clause->declaration_count; d++) {
    const pv_declaration *declared = &clause->declarations[d];
    for (int32_t i = 0; i < pv_values_in(declared); i++) {
      job->lows[declared->first + i] = declared->min;
      job->highs[declared->first + i] = declared->system ? 1 : declared->max;
    }
  }
  job->trail.count = 0;
  for (int32_t c = 0; c < job->conjuncts.count; c++)
    job->conjuncts.at[c].settled = false;
}

/* Searches within the intervals until the effort reaches the limit. */
static bool explore(search *job, int64_t limit) {
  pv_doubt doubt = PV_SURE;
  bool found = false;
  for (bool more = true; more && !found;) {
    bool alive = examine_all(job);
    if (alive && job->open < 0) {
      doubt = doubt_of_leaf(job);
      found = !doubt;
    } else if (alive && job->evaluator->effort >= limit) {
      doubt = PV_TOO_HARD;
      break;
    } else if (alive) {
      pv_range whole = {job->lows[job->open], job->highs[job->open]};
      narrow(job, job->open, (pv_range){whole.low, middle_of(whole)}, HALVED);
      continue;
    }
    more = !found && backtrack(job);
  }
  job->evaluator->doubt = doubt;
  return found;
}

static bool is_witness(search *job, const int64_t *proposal) {
  const pv_guarded_clause *clause = job->question->clause;
  start(job);
  for (int32_t d = 0; d < clause->declaration_count; d++) {
    const pv_declaration *declared = &clause->declarations[d];
    for (int32_t slot = declared->first; slot < declared->first + pv_values_in(declared); slot++)
      if (!narrow(job, slot, (pv_range){proposal[slot], proposal[slot]}, NARROWED))
        return false;
  }
  return explore(job, job->evaluator->most_effort);
}

/* An oracle that has no answer, or a wrong one, leaves the search to go on by itself. */
static bool consult(search *job) {
  pv_evaluator *evaluator = job->evaluator;
  int64_t *proposal = pv_vector_copy(evaluator->memory, job->lows, job->question->form->frame_size, sizeof *proposal);
  evaluator->effort += PRICE_OF_A_QUESTION;
  pv_oracle_reply reply = evaluator->oracle->ask(evaluator->oracle->context, job->question, proposal);
  bool found = reply == PV_ORACLE_VALUES && is_witness(job, proposal);
  pv_release(evaluator->memory, proposal);
  if (found || reply == PV_ORACLE_NONE) {
    evaluator->doubt = PV_SURE;
    return found;
  }
  start(job);
  return explore(job, evaluator->most_effort);
}

bool pv_has_witness(pv_evaluator *evaluator, const pv_clause_question *question) {
  const pv_guarded_clause *clause = question->clause;
  search job = {.evaluator = evaluator, .question = question, .lows = evaluator->values};
  job.highs = job.lows + question->form->frame_size;
  add_conjuncts(&job, clause->when, false);
  if (question->with_body && clause->then)
    add_conjuncts(&job, clause->then, true);
  start(&job);
  int64_t limit = evaluator->most_effort;
  bool may_consult = evaluator->oracle && !question->form->is_open;
  bool found = explore(&job, may_consult ? pv_least(limit, evaluator->effort + PATIENCE) : limit);
  if (evaluator->doubt == PV_TOO_HARD && may_consult && evaluator->effort < limit)
    found = consult(&job);
  pv_release(evaluator->memory, job.conjuncts.at);
  pv_release(evaluator->memory, job.trail.at);
  return found;
}
