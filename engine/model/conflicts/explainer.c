/* Shrinks the set of all rules in passes. The first tries to do without a stretch of it, and halves each stretch that
 * cannot go, as QuickXplain does (Junker, 2004): about 2k log(n/k) probes for k rules among n. It has the least effort
 * that proves the whole infeasible, which is often propagation alone. Later passes try the rules that are left one at a
 * time, each pass with more effort, so that whatever is cheap to remove goes before anything dear is asked. */
#include "engine/model/conflicts/explainer.h"

#include "engine/model/conflicts/probe.h"
#include "engine/model/conflicts/wording.h"
#include "engine/support/clock.h"
#include "engine/support/integers.h"

#include <math.h>
#include <stdlib.h>

/* It works for so many seconds, and so many times as long as the proof took. */
static const double least_allowance = 3;
static const double allowance_by_proof = 5;
static const double least_probe_seconds = 0.05;
enum { FIRST_FAILURES = 32, MOST_STRETCHES = PV_RULE_KINDS + 32 };

typedef enum { UNDECIDED, NEEDED, REMOVED } fate;

typedef struct stretch {
  int32_t from, to; /* in `undecided` */
  /* Of the second half of a stretch: if only so many rules are left, the first half has gone, and the question about
   * this one has been answered. */
  int32_t repeats_at;
  pv_probe_outcome answer;
} stretch;

struct pv_explainer {
  const pv_model *model;
  pv_memory memory, text_memory;
  double seconds_left, until, deadline;
  pv_rules rules;
  fate *fates;        /* for each rule. Those that are not removed cannot all hold */
  int32_t kept_count; /* of those */
  bool *is_asked;     /* for each rule, whether the probe has it */
  bool *is_relied_on; /* for each resource */
  bool is_ready;      /* all of the above are there */

  pv_effort effort;
  int32_t passes;
  bool suffices;                /* that effort has proved a set infeasible */
  bool should_pass;             /* another pass could get further than this one has */
  PV_VECTOR(int32_t) undecided; /* the rules that were when the pass began */
  stretch stretches[MOST_STRETCHES];
  int32_t stretch_count;
  stretch current;
  bool may_remove; /* what the probe leaves out, should it be infeasible */
  pv_probe probe;

  bool is_over;
  pv_explanation conflict;
};

pv_explainer *pv_explainer_new(const pv_model *model, pv_budget *budget, const atomic_bool *cancelled,
                               double proof_seconds) {
  pv_explainer *self = calloc(1, sizeof *self);
  if (!self)
    return NULL;
  self->model = model;
  self->memory.budget = self->text_memory.budget = self->probe.memory.budget = budget;
  self->probe.cancelled = cancelled;
  self->seconds_left = least_allowance + allowance_by_proof * proof_seconds;
  self->effort = (pv_effort){0, least_probe_seconds + 2 * proof_seconds};
  return self;
}

void pv_explainer_free(pv_explainer *explainer) {
  if (!explainer)
    return;
  pv_end_probe(&explainer->probe);
  pv_memory_clear(&explainer->memory);
  pv_memory_clear(&explainer->text_memory);
  free(explainer);
}

const pv_explanation *pv_explainer_conflict(const pv_explainer *explainer) {
  return explainer->is_over ? &explainer->conflict : NULL;
}

static void prepare(void *context) {
  pv_explainer *self = context;
  self->rules = pv_list_rules(self->model, &self->memory);
  self->kept_count = self->rules.count;
  self->fates = pv_keep(&self->memory, (size_t)self->rules.count, sizeof *self->fates);
  self->is_asked = pv_keep(&self->memory, (size_t)self->rules.count, sizeof(bool));
  self->is_relied_on = pv_keep(&self->memory, (size_t)self->model->resources.count, sizeof(bool));
  self->is_ready = true;
}

static void raise_effort(pv_explainer *self) {
  self->effort =
      (pv_effort){pv_most(FIRST_FAILURES, 4 * pv_least(self->effort.failures, PV_JSON_MAX)), 2 * self->effort.seconds};
}

/* Stacks a stretch for each kind of rule, with the first on top. */
static void begin_pass(pv_explainer *self) {
  self->should_pass = false;
  self->passes++;
  self->undecided.count = 0;
  for (int32_t i = 0; i < self->rules.count; i++)
    if (self->fates[i] == UNDECIDED)
      PV_PUSH(&self->memory, self->undecided, i);
  const int32_t *at = self->undecided.at;
  for (int32_t to = self->undecided.count, from = to - 1; from >= 0; from--)
    if (from == 0 || self->rules.at[at[from - 1]].kind != self->rules.at[at[from]].kind) {
      self->stretches[self->stretch_count++] = (stretch){.from = from, .to = to};
      to = from;
    }
}

static pv_rules asked_rules(const pv_explainer *self, pv_memory *memory) {
  pv_rules asked = {0};
  PV_RESERVE(memory, asked, self->kept_count);
  for (int32_t i = 0; i < self->rules.count; i++)
    if (self->is_asked[i])
      PV_PUSH(memory, asked, self->rules.at[i]);
  return asked;
}

static void ask_all_kept(pv_explainer *self) {
  for (int32_t i = 0; i < self->rules.count; i++)
    self->is_asked[i] = self->fates[i] != REMOVED;
}

/* A resource that other rules rely on cannot go, since a problem without it would prove nothing about this one. It can
 * still be shown to be needed. Returns whether there is anything to ask. */
static bool leave_out(pv_explainer *self, stretch part) {
  if (self->rules.at[self->undecided.at[part.from]].kind == PV_RULE_RESOURCE)
    pv_find_reliance(self->model, asked_rules(self, &self->probe.memory), self->is_relied_on, &self->probe.memory);
  self->may_remove = false;
  for (int32_t i = part.from; i < part.to; i++) {
    pv_rule rule = self->rules.at[self->undecided.at[i]];
    bool stays = rule.kind == PV_RULE_RESOURCE && self->is_relied_on[rule.index];
    self->is_asked[self->undecided.at[i]] = stays && part.to - part.from > 1;
    self->may_remove |= !stays;
  }
  return self->may_remove || part.to - part.from == 1;
}

static void remove_unasked(pv_explainer *self) {
  for (int32_t i = self->current.from; i < self->current.to; i++)
    if (!self->is_asked[self->undecided.at[i]]) {
      self->fates[self->undecided.at[i]] = REMOVED;
      self->kept_count--;
    }
  self->should_pass = true;
}

static void take_answer(pv_explainer *self, pv_probe_outcome answer) {
  stretch part = self->current;
  int32_t middle = part.from + (part.to - part.from) / 2;
  if (answer == PV_PROBE_INFEASIBLE && self->may_remove) {
    remove_unasked(self);
  } else if (middle > part.from) {
    self->stretches[self->stretch_count++] =
        (stretch){middle, part.to, self->kept_count - (middle - part.from), answer};
    self->stretches[self->stretch_count++] = (stretch){.from = part.from, .to = middle};
  } else if (answer == PV_PROBE_FEASIBLE) {
    self->fates[self->undecided.at[part.from]] = NEEDED;
  } else {
    self->should_pass |= answer == PV_PROBE_TIRED;
  }
}

/* No smaller set is likely to yield to an effort that does not prove the whole. */
static void calibrate(pv_explainer *self, pv_probe_outcome answer) {
  self->suffices = answer != PV_PROBE_TIRED;
  if (answer == PV_PROBE_TIRED)
    raise_effort(self);
  else if (answer != PV_PROBE_FEASIBLE)
    begin_pass(self);
}

static pv_probe_outcome ask_next(pv_explainer *self) {
  ask_all_kept(self);
  if (self->suffices) {
    self->current = self->stretches[--self->stretch_count];
    if (self->passes > 1 && self->current.to > self->current.from + 1) {
      self->stretches[self->stretch_count++].from++;
      self->current.to = self->current.from + 1;
    }
    if (self->current.answer != PV_PROBE_RUNNING && self->current.repeats_at == self->kept_count)
      return self->current.answer;
    if (!leave_out(self, self->current))
      return PV_PROBE_UNKNOWABLE;
  }
  return pv_begin_probe(&self->probe, self->model, asked_rules(self, &self->probe.memory), self->effort,
                        self->deadline);
}

static bool has_question(pv_explainer *self) {
  if (self->probe.is_running || !self->suffices || self->stretch_count > 0)
    return true;
  if (self->should_pass) {
    raise_effort(self);
    begin_pass(self);
  }
  return self->stretch_count > 0;
}

static bool must_stop(const pv_explainer *self) {
  return (self->probe.cancelled && *self->probe.cancelled) || pv_now() >= self->deadline;
}

static void search(void *context) {
  pv_explainer *self = context;
  do {
    self->is_over = must_stop(self) || !has_question(self);
    if (self->is_over)
      return;
    pv_probe_outcome answer = self->probe.is_running ? pv_step_probe(&self->probe, self->until) : ask_next(self);
    if (answer == PV_PROBE_RUNNING)
      continue;
    pv_end_probe(&self->probe);
    if (self->suffices)
      take_answer(self, answer);
    else
      calibrate(self, answer);
  } while (pv_now() < self->until);
}

static void word(void *context) {
  pv_explainer *self = context;
  bool is_minimal = true;
  for (int32_t i = 0; i < self->rules.count; i++)
    is_minimal &= self->fates[i] != UNDECIDED;
  int32_t count = 0;
  for (int32_t i = 0; i < self->rules.count; i++)
    if (self->fates[i] != REMOVED)
      self->rules.at[count++] = self->rules.at[i];
  self->rules.count = count;
  self->conflict = pv_word_conflict(self->model, self->rules, is_minimal, &self->text_memory);
}

bool pv_explainer_step(pv_explainer *explainer, double until, double deadline) {
  if (explainer->is_over)
    return true;
  double began = pv_now();
  explainer->until = fmin(until, began + explainer->seconds_left);
  explainer->deadline = deadline;
  bool has_memory = (explainer->is_ready || pv_memory_try(prepare, explainer)) && pv_memory_try(search, explainer);
  explainer->seconds_left -= pv_now() - began;
  explainer->is_over |= !has_memory || explainer->seconds_left <= 0;
  if (!explainer->is_over)
    return false;
  pv_end_probe(&explainer->probe);
  if (!explainer->is_ready || !pv_memory_try(word, explainer)) {
    pv_memory_clear(&explainer->text_memory);
    explainer->conflict = pv_whole_problem_conflict;
  }
  pv_memory_clear(&explainer->memory);
  return true;
}
