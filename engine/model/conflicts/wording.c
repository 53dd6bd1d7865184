#include "engine/model/conflicts/wording.h"

#include "engine/model/conflicts/explainer.h"
#include "engine/model/planning/situation.h"

enum { MOST_IN_A_SENTENCE = 6, MOST_DOUBTFUL_OF_A_KIND = 100 };

static const struct {
  const char *one, *many, *section;
} kinds[] = {[PV_RULE_OBJECTIVE] = {"objective", "objectives", "/objective"},
             [PV_RULE_RESOURCE] = {"resource", "resources", "/resources"},
             [PV_RULE_CONSTRAINT] = {"constraint", "constraints", "/constraints"},
             [PV_RULE_PRECEDENCE] = {"precedence", "precedences", ""},
             [PV_RULE_DEADLINE] = {"deadline", "deadlines", "/tasks"},
             [PV_RULE_PIN] = {"pin", "pins", "/pins"}};

const pv_explanation pv_whole_problem_conflict = {
    .members = &(const pv_culprit){"", "problem", "all the rules of the problem"},
    .count = 1,
    .sentence = "The problem's rules cannot all hold. There was no memory to find fewer, so this may not be minimal."};

static int32_t place_of(const pv_model *model, int32_t task) {
  return model->situation ? model->situation->tasks[task].place : task;
}

/* A plan's model may lack some of what a task that has begun came after, so the place in that list is not known. */
static void point_at_precedence(pv_text *out, const pv_model *model, pv_rule rule) {
  const pv_precedence *link = &model->precedences.at[rule.index];
  if (link->listed)
    pv_text_add(out, "/precedences");
  else
    pv_text_format(out, "/tasks/%d/after", place_of(model, link->after));
  if (link->listed || !model->situation || model->situation->tasks[link->after].state != PV_TASK_BEGUN)
    pv_text_format(out, "/%d", rule.place);
}

static const char *pointer_of(const pv_model *model, pv_rule rule, pv_memory *memory) {
  pv_text out = {.memory = memory};
  pv_text_add(&out, kinds[rule.kind].section);
  if (rule.kind == PV_RULE_RESOURCE || rule.kind == PV_RULE_CONSTRAINT) {
    pv_text_format(&out, "/%d", rule.index);
  } else if (rule.kind == PV_RULE_PRECEDENCE) {
    point_at_precedence(&out, model, rule);
  } else if (rule.kind == PV_RULE_DEADLINE) {
    pv_text_format(&out, "/%d/deadline", place_of(model, rule.index));
  } else if (rule.kind == PV_RULE_PIN) {
    pv_text_add(&out, "/");
    for (const char *c = model->tasks.at[rule.index].id; *c; c++)
      pv_text_append(&out, *c == '~' ? "~0" : *c == '/' ? "~1" : c, *c == '~' || *c == '/' ? 2 : 1);
  }
  return out.at;
}

static const char *name_of(const pv_model *model, pv_rule rule, pv_memory *memory) {
  pv_text out = {.memory = memory};
  switch (rule.kind) {
  case PV_RULE_OBJECTIVE:
    return "objective";
  case PV_RULE_RESOURCE:
    return model->resources.at[rule.index].id;
  case PV_RULE_CONSTRAINT:
    return model->constraints.at[rule.index].name;
  case PV_RULE_PRECEDENCE:
    pv_cite(&out, model->tasks.at[model->precedences.at[rule.index].before].id, "");
    pv_text_add(&out, " before ");
    pv_cite(&out, model->tasks.at[model->precedences.at[rule.index].after].id, "");
    return out.at;
  default:
    return model->tasks.at[rule.index].id;
  }
}

static pv_culprit culprit_of(const pv_model *model, pv_rule rule, const pv_demand *demands, pv_memory *memory) {
  pv_text description = {.memory = memory};
  pv_describe_rule(&description, model, rule);
  if (rule.kind == PV_RULE_RESOURCE)
    pv_describe_demand(&description, model, demands, rule.index);
  return (pv_culprit){pointer_of(model, rule, memory), name_of(model, rule, memory), description.at};
}

static pv_culprit crowd_of(pv_rule_kind kind, int32_t count, pv_memory *memory) {
  pv_text description = {.memory = memory};
  pv_text_format(&description, "%d %s, too many to list", count, kinds[kind].many);
  return (pv_culprit){kinds[kind].section, kinds[kind].many, description.at};
}

static void add_clauses(pv_text *out, const pv_explanation *conflict) {
  pv_text_add(out, conflict->count == 1 ? "this cannot hold: " : "these cannot all hold: ");
  for (int32_t i = 0; i < conflict->count; i++) {
    pv_text_add(out, i == 0 ? "" : i + 1 < conflict->count ? "; " : "; and ");
    pv_text_add(out, conflict->members[i].description);
  }
}

static void add_counts(pv_text *out, const int32_t *counts, int32_t total) {
  pv_text_add(out, "no solution keeps to ");
  for (int kind = PV_RULE_KINDS - 1, told = 0; kind >= 0; told += counts[kind--]) {
    if (counts[kind] == 0)
      continue;
    pv_text_add(out, told == 0 ? "these " : told + counts[kind] < total ? ", " : " and ");
    pv_text_format(out, "%d %s", counts[kind], counts[kind] == 1 ? kinds[kind].one : kinds[kind].many);
  }
  pv_text_add(out, " together");
}

static const char *sentence_of(const pv_model *model, const pv_explanation *conflict, const int32_t *counts,
                               int32_t total, pv_memory *memory) {
  pv_text out = {.memory = memory};
  if (model->situation && model->situation->now > 0) {
    pv_text_add(&out, "given what has happened by ");
    pv_describe_time(&out, model, model->situation->now);
    pv_text_add(&out, ", ");
  }
  if (total == 0)
    pv_text_add(&out, "there is no solution even without any constraint, precedence, deadline or resource");
  else if (total <= MOST_IN_A_SENTENCE)
    add_clauses(&out, conflict);
  else
    add_counts(&out, counts, total);
  out.at[0] = (char)(out.at[0] - 'a' + 'A');
  pv_text_add(&out, !conflict->is_minimal
                        ? ". This set may not be minimal: the search for a smaller one did not finish."
                    : total > 1 ? ". Without any one of them, the others can be met."
                                : ".");
  return out.at;
}

/* The kinds come in the reverse of the search's order, so that what a planner can most easily change is first. */
pv_explanation pv_word_conflict(const pv_model *model, pv_rules rules, bool is_minimal, pv_memory *memory) {
  int32_t counts[PV_RULE_KINDS] = {0};
  for (int32_t i = 0; i < rules.count; i++)
    counts[rules.at[i].kind]++;
  const pv_demand *demands = pv_find_demands(model, rules, memory);
  PV_VECTOR(pv_culprit) members = {0};
  for (int kind = PV_RULE_KINDS - 1, end = rules.count; kind >= 0; end -= counts[kind--]) {
    bool is_crowd = !is_minimal && counts[kind] > MOST_DOUBTFUL_OF_A_KIND;
    if (is_crowd)
      PV_PUSH(memory, members, crowd_of((pv_rule_kind)kind, counts[kind], memory));
    for (int32_t i = end - counts[kind]; !is_crowd && i < end; i++)
      PV_PUSH(memory, members, culprit_of(model, rules.at[i], demands, memory));
  }
  pv_explanation conflict = {.members = members.at, .count = members.count, .is_minimal = is_minimal};
  conflict.sentence = sentence_of(model, &conflict, counts, rules.count, memory);
  return conflict;
}
