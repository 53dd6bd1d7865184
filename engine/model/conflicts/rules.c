#include "engine/model/conflicts/rules.h"

#include "engine/model/language/forms.h"
#include "engine/model/planning/situation.h"

static bool is_in_state(const pv_model *model, int32_t task, pv_task_state state) {
  return model->situation && model->situation->tasks[task].state == state;
}

static bool may_be_undefined(const pv_model *model) {
  bool partial = false;
  for (int32_t i = 0; i < model->objectives.count; i++)
    partial |= model->objectives.at[i].expression->partial;
  return partial;
}

/* A text format's reader reorders its precedences, and a plan's model leaves some out. */
static void list_precedences(const pv_model *model, pv_rules *rules, pv_memory *memory) {
  int32_t *entries = pv_allocate(memory, (size_t)model->tasks.count + 1, sizeof *entries);
  for (int32_t i = 0, listed = 0; i < model->precedences.count; i++) {
    const pv_precedence *link = &model->precedences.at[i];
    int32_t place = !link->listed ? entries[link->after]++ : model->situation ? link->listed - 1 : listed++;
    if (!is_in_state(model, link->before, PV_TASK_BEGUN) || !is_in_state(model, link->after, PV_TASK_BEGUN))
      PV_PUSH(memory, *rules, (pv_rule){PV_RULE_PRECEDENCE, i, place});
  }
  pv_release(memory, entries);
}

pv_rules pv_list_rules(const pv_model *model, pv_memory *memory) {
  pv_rules rules = {0};
  if (may_be_undefined(model))
    PV_PUSH(memory, rules, (pv_rule){.kind = PV_RULE_OBJECTIVE});
  for (int32_t r = 0; r < model->resources.count; r++)
    PV_PUSH(memory, rules, (pv_rule){.kind = PV_RULE_RESOURCE, .index = r});
  for (int32_t c = 0; c < model->constraints.count; c++)
    PV_PUSH(memory, rules, (pv_rule){.kind = PV_RULE_CONSTRAINT, .index = c});
  list_precedences(model, &rules, memory);
  for (int32_t t = 0; t < model->tasks.count; t++)
    if (model->tasks.at[t].deadline != PV_UNLIMITED)
      PV_PUSH(memory, rules, (pv_rule){.kind = PV_RULE_DEADLINE, .index = t});
  for (int32_t t = 0; t < model->tasks.count; t++)
    if (is_in_state(model, t, PV_TASK_PINNED))
      PV_PUSH(memory, rules, (pv_rule){.kind = PV_RULE_PIN, .index = t});
  return rules;
}

typedef struct reliance {
  bool on_setups, on_all_ends;
  bool *on_end; /* for each task, whether a rule could break if it ended earlier */
} reliance;

/* Notes what could make the node fall (or rise, if that is the harm) were there no setups and no pauses. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static void note_terms(reliance *found, const pv_expression *node, bool ends_matter) {
  found->on_setups |= node->op == PV_OP_TOTAL_SETUP || (pv_has_form(node) && node->form->task_count > 0);
  bool measures_ends = node->op >= PV_OP_MAKESPAN && node->op < PV_OP_TOTAL_SETUP;
  found->on_all_ends |= ends_matter && (measures_ends || (pv_has_form(node) && node->form->timed));
  if (ends_matter && node->op == PV_OP_END)
    found->on_end[node->items[0]->value] = true;
  for (int32_t i = 0; i < node->count; i++)
    note_terms(found, node->items[i], ends_matter);
}

static void note_rule(reliance *found, const pv_model *model, pv_rule rule) {
  for (int32_t i = 0; rule.kind == PV_RULE_OBJECTIVE && i < model->objectives.count; i++)
    note_terms(found, model->objectives.at[i].expression, model->objectives.at[i].expression->trend == PV_WANDERS);
  if (rule.kind == PV_RULE_CONSTRAINT) {
    const pv_expression *require = model->constraints.at[rule.index].require;
    note_terms(found, require, require->trend & PV_RISES);
  }
  if (rule.kind == PV_RULE_PRECEDENCE) {
    const pv_precedence *link = &model->precedences.at[rule.index];
    found->on_end[link->after] |= link->type == PV_END_TO_END || link->type == PV_START_TO_END;
    found->on_end[link->before] |= link->has_max_lag && (link->type == PV_END_TO_START || link->type == PV_END_TO_END);
  }
}

void pv_find_reliance(const pv_model *model, pv_rules rules, bool *is_relied_on, pv_memory *memory) {
  if (model->resources.count == 0)
    return;
  reliance found = {.on_end = pv_allocate(memory, (size_t)model->tasks.count + 1, sizeof(bool))};
  for (int32_t i = 0; i < rules.count; i++)
    note_rule(&found, model, rules.at[i]);
  found.on_setups &= pv_model_mentions(model, PV_OP_TOTAL_SETUP);
  for (int32_t r = 0; r < model->resources.count; r++)
    is_relied_on[r] = found.on_setups && model->resources.at[r].setup_count > 0;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_task *task = &model->tasks.at[t];
    for (int32_t m = 0; task->pausable && (found.on_all_ends || found.on_end[t]) && m < task->mode_count; m++)
      for (int32_t u = 0; u < task->modes[m].use_count; u++) {
        pv_use use = task->modes[m].uses[u];
        is_relied_on[use.resource] |= use.amount > 0 && model->resources.at[use.resource].unavailable_count > 0;
      }
  }
  pv_release(memory, found.on_end);
}
