/* Closing a form takes two walks: one finds what it takes from outside, and the other gives every variable its slot.
 * Neither enters the forms inside it, which are closed already. */
#include "engine/model/language/closure.h"

#include "engine/model/language/limits.h"
#include "engine/model/language/typing.h"
#include "engine/support/integers.h"
#include "engine/support/table.h"

#include <string.h>

typedef const pv_expression *item;

typedef struct closing {
  pv_model *model;
  pv_open_form *open;
  pv_memory *scratch;
  pv_table numbers; /* of what is captured, from 1 */
  pv_table seen;    /* tasks, and the slots of each guard */
  PV_VECTOR(int32_t) tasks, guard_slots;
  int32_t guard;    /* the clause whose `when` is being walked, or -1 */
  bool undefinable; /* it would capture something that may be undefined */
} closing;

static pv_expression *copy_of(pv_model *model, const pv_expression *node) {
  return memcpy(pv_keep(&model->memory, 1, sizeof *node), node, sizeof *node);
}

static const int32_t *keep_numbers(pv_model *model, const int32_t *numbers, int32_t count) {
  size_t bytes = (size_t)count * sizeof *numbers;
  return count ? memcpy(pv_keep(&model->memory, bytes, 1), numbers, bytes) : NULL;
}

static item variable_like(pv_model *model, int64_t value, item like) {
  return copy_of(model, &(pv_expression){.op = PV_OP_VARIABLE,
                                         .type = like->type,
                                         .system = pv_system_of_value(like),
                                         .trend = like->trend == PV_TIMELESS ? PV_TIMELESS : PV_WANDERS,
                                         .depth = 1,
                                         .size = 1,
                                         .value = value,
                                         .low = like->low,
                                         .high = like->high});
}

item pv_make_local(pv_model *model, int32_t number, item like) {
  return variable_like(model, -1 - (int64_t)number, like);
}

void pv_declare_local(pv_model *model, pv_declaration *declaration) {
  pv_expression like = pv_variable_of(model, declaration);
  if (declaration->size < 0) {
    declaration->expression = pv_make_local(model, declaration->first, &like);
    return;
  }
  item *items = pv_allocate(&model->memory, (size_t)declaration->size, sizeof *items);
  for (int32_t i = 0; i < declaration->size; i++)
    items[i] = pv_make_local(model, declaration->first + i, &like);
  pv_fault unused;
  declaration->expression = pv_make_array(model, items, declaration->size, &unused);
  pv_release(&model->memory, (void *)items);
}

/* Its place among the form's own locals, or a negative number. */
static int64_t own_number(const closing *job, item node) {
  return node->op == PV_OP_VARIABLE ? -1 - node->value - job->open->first_local : -1;
}

static pv_tuple identity(item node) {
  return (pv_tuple){.first = node->op, .third = node->op == PV_OP_VARIABLE ? node->value : (int64_t)(intptr_t)node};
}

static bool is_news(closing *job, int32_t kind, int32_t number) {
  pv_tuple key = {.first = kind, .second = number};
  if (pv_table_get(&job->seen, key))
    return false;
  pv_table_put(&job->seen, job->scratch, key, 1);
  return true;
}

static void note_task(closing *job, int32_t task) {
  if (is_news(job, -1, task))
    PV_PUSH(job->scratch, job->tasks, task);
}

static void survey(closing *job, item node) {
  pv_open_form *open = job->open;
  if (node->op == PV_OP_VARIABLE || node->op == PV_OP_PREVIOUS) {
    job->undefinable |= node->partial;
    if (own_number(job, node) < 0 && !pv_table_get(&job->numbers, identity(node))) {
      PV_PUSH(job->scratch, open->captured, node);
      pv_table_put(&job->numbers, job->scratch, identity(node), open->captured.count);
    }
    return;
  }
  if (node->op == PV_OP_TASK)
    note_task(job, (int32_t)node->value);
  for (int32_t t = 0; node->op >= PV_OP_MAKESPAN && t < job->model->tasks.count; t++)
    note_task(job, t);
  for (int32_t t = 0; pv_has_form(node) && t < node->form->task_count; t++)
    note_task(job, node->form->tasks[t]);
  for (int32_t i = 0; i < node->count; i++)
    survey(job, node->items[i]);
}

static int32_t slot_of(closing *job, item node) {
  const pv_open_form *open = job->open;
  int32_t own = (int32_t)pv_most(-1, own_number(job, node));
  if (own >= open->parameter_count)
    return own + open->captured.count;
  int32_t slot = own >= 0 ? own : open->parameter_count + pv_table_get(&job->numbers, identity(node)) - 1;
  if (job->guard >= 0 && is_news(job, job->guard, slot))
    PV_PUSH(job->scratch, job->guard_slots, slot);
  return slot;
}

static item rewrite(closing *job, item node) {
  job->open->form->is_open |= node->op == PV_OP_VARIABLE && node->type == PV_TYPE_OPEN;
  if (node->op == PV_OP_VARIABLE || node->op == PV_OP_PREVIOUS)
    return variable_like(job->model, slot_of(job, node), node);
  if (job->guard >= 0 && pv_has_form(node))
    job->open->form->guard_depth = (int32_t)pv_most(job->open->form->guard_depth, node->form->guard_depth + 1);
  else if (pv_has_form(node))
    job->open->form->guard_depth = (int32_t)pv_most(job->open->form->guard_depth, node->form->guard_depth);
  if (!node->count)
    return node;
  item *items = pv_keep(&job->model->memory, (size_t)node->count, sizeof *items);
  for (int32_t i = 0; i < node->count; i++)
    items[i] = rewrite(job, node->items[i]);
  pv_expression *copy = copy_of(job->model, node);
  copy->items = items;
  return copy;
}

static void rewrite_clause(closing *job, int32_t c) {
  pv_guarded_clause *clause = &job->open->clauses[c];
  pv_declaration *declarations = pv_keep(&job->model->memory, (size_t)clause->declaration_count, sizeof *declarations);
  for (int32_t d = 0; d < clause->declaration_count; d++) {
    declarations[d] = clause->declarations[d];
    declarations[d].first += job->open->captured.count - job->open->first_local;
    declarations[d].expression = rewrite(job, declarations[d].expression);
  }
  clause->declarations = declarations;
  job->guard = c;
  job->guard_slots.count = 0;
  clause->when = rewrite(job, clause->when);
  clause->guard_slots = keep_numbers(job->model, job->guard_slots.at, job->guard_slots.count);
  clause->guard_slot_count = job->guard_slots.count;
  job->guard = -1;
  if (clause->then)
    clause->then = rewrite(job, clause->then);
}

static void survey_part(closing *job, item part) {
  if (!part)
    return;
  pv_form *form = job->open->form;
  form->depth = (int32_t)pv_most(form->depth, part->depth);
  form->timed |= part->trend != PV_TIMELESS;
  survey(job, part);
}

static void survey_form(closing *job) {
  pv_open_form *open = job->open;
  for (int32_t i = 0; i < open->captured.count; i++)
    pv_table_put(&job->numbers, job->scratch, identity(open->captured.at[i]), i + 1);
  for (int32_t c = 0; c < open->clause_count; c++) {
    survey_part(job, open->clauses[c].when);
    survey_part(job, open->clauses[c].then);
    open->form->size = (int32_t)pv_least(PV_MOST_TERMS, (int64_t)open->form->size + open->clauses[c].when->size);
  }
  survey_part(job, open->otherwise);
}

bool pv_close_form(pv_model *model, pv_open_form *open, pv_memory *scratch, pv_fault *fault) {
  closing job = {.model = model, .open = open, .scratch = scratch, .guard = -1};
  pv_form *form = open->form;
  survey_form(&job);
  for (int32_t c = 0; c < open->clause_count; c++)
    rewrite_clause(&job, c);
  form->otherwise = open->otherwise ? rewrite(&job, open->otherwise) : NULL;
  form->guard_depth = (int32_t)pv_most(1, form->guard_depth);
  form->clauses = open->clauses;
  form->clause_count = open->clause_count;
  form->frame_size = open->local_count + open->captured.count;
  form->tasks = keep_numbers(model, job.tasks.at, job.tasks.count);
  form->task_count = job.tasks.count;
  bool has_room = pv_take_room(model, &model->term_count, form->task_count, fault);
  pv_release(scratch, job.numbers.entries.at);
  pv_release(scratch, job.seen.entries.at);
  pv_release(scratch, job.tasks.at);
  pv_release(scratch, job.guard_slots.at);
  if (!has_room)
    return false;
  if (job.undefinable)
    return pv_blame(fault, -1, "inside a clause, previous needs a value that is always defined");
  return form->guard_depth <= PV_DEEPEST_GUARD ||
         pv_blame(fault, -1, "guards and calls are nested more than %d deep", PV_DEEPEST_GUARD);
}

void pv_mention_all_tasks(pv_model *model, pv_form *form) {
  int32_t *tasks = pv_keep(&model->memory, (size_t)model->tasks.count, sizeof *tasks);
  for (int32_t t = 0; t < model->tasks.count; t++)
    tasks[t] = t;
  form->tasks = tasks;
  form->task_count = model->tasks.count;
  form->timed = model->tasks.count > 0;
}

item pv_make_form(pv_model *model, pv_op op, const pv_form *form, pv_expressions items, pv_fault *fault) {
  pv_expression node = {.op = op, .type = PV_TYPE_BOOL, .count = items.count, .items = items.at, .form = form};
  return pv_make_node(model, node, fault);
}

static bool is_of_the_solution(item node) {
  if (node->op == PV_OP_PREVIOUS || (node->op == PV_OP_VARIABLE && node->value < 0))
    return false;
  for (int32_t i = 0; i < node->count; i++)
    if (!is_of_the_solution(node->items[i]))
      return false;
  return true;
}

item pv_make_previous(pv_model *model, item now, pv_fault *fault) {
  if (now->op == PV_OP_CONSTANT)
    return now;
  if (now->type == PV_TYPE_OPEN) {
    pv_blame(fault, 0, "previous takes integers and Booleans, not %s",
             pv_describe_type(now, (char[PV_LONGEST_TYPE]){0}));
    return NULL;
  }
  if (now->type != PV_TYPE_ARRAY) {
    pv_expression node = {.op = PV_OP_PREVIOUS, .type = now->type, .count = 1, .items = &now};
    if (is_of_the_solution(now))
      return pv_make_node(model, node, fault);
    pv_blame(fault, 0, "previous takes a value of the solution: neither a local variable nor another previous");
    return NULL;
  }
  item *items = pv_keep(&model->memory, (size_t)now->count, sizeof *items);
  for (int32_t i = 0; i < now->count; i++) {
    items[i] = pv_make_previous(model, now->items[i], fault);
    if (!items[i])
      return NULL;
  }
  return pv_make_array(model, items, now->count, fault);
}
