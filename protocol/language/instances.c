/* Calls of definitions. An instance is a body, read for arguments of one shape and within certain ranges. */
#include "protocol/language/definitions.h"

#include "engine/support/integers.h"

/* After the first few instances of a shape, ranges are widened, so that one instance serves many calls. */
enum { EXACT_INSTANCES = 4, INSTANCES_TRIED = 64, MOST_INSTANCES = 100000, MOST_BYTES_READ = 20000000 };

typedef const pv_expression *item;

typedef struct pv_instance {
  pv_form *form;    /* NULL if its body was refused */
  item *parameters; /* with arrays spread out */
  int32_t before;   /* the one before it of the same shape, or -1 */
  int32_t rank;     /* how many those are */
  pv_expressions captured;
} pv_instance;

typedef struct calling {
  pv_reader *reader;
  const pv_definition *definition;
  int32_t first;        /* of the arguments, among the operands */
  pv_expressions items; /* the arguments, with arrays spread out and tasks left out */
  int32_t shape;
  bool unbounded;
} calling;

static void spread(pv_memory *memory, item node, pv_expressions *items) {
  if (node->type == PV_TYPE_ARRAY)
    for (int32_t i = 0; i < node->count; i++)
      spread(memory, node->items[i], items);
  else if (node->type != PV_TYPE_TASK)
    PV_PUSH(memory, *items, node);
}

static void write_shape(pv_text *shape, item node) {
  if (node->type == PV_TYPE_TASK || node->type == PV_TYPE_ARRAY) {
    pv_text_add(shape, node->type == PV_TYPE_TASK ? "t" : "a");
    pv_text_integer(shape, node->type == PV_TYPE_TASK ? node->value : node->count);
  } else if (node->type == PV_TYPE_OPEN) {
    pv_text_format(shape, "(%c%s)", node->trend == PV_TIMELESS ? 'o' : 'O', pv_system_of_value(node)->name);
  } else {
    pv_text_append(shape, &"iIbB"[2 * (node->type == PV_TYPE_BOOL) + (node->trend != PV_TIMELESS)], 1);
  }
  for (int32_t i = 0; node->type == PV_TYPE_ARRAY && i < node->count; i++)
    write_shape(shape, node->items[i]);
}

static int32_t find_shape(const calling *call) {
  pv_reader *reader = call->reader;
  pv_definitions *all = reader->definitions;
  pv_text shape = {.memory = reader->scratch};
  pv_text_format(&shape, "%d%c", (int)(call->definition - all->at), call->unbounded ? '*' : ':');
  for (int32_t i = call->first; i < reader->operands.count; i++)
    write_shape(&shape, reader->operands.at[i]);
  int32_t known = pv_names_add(&all->shapes, reader->scratch, shape.at);
  if (known >= 0)
    pv_release(reader->scratch, shape.at);
  else
    PV_PUSH(reader->scratch, all->latest, -1);
  return known >= 0 ? known : all->latest.count - 1;
}

static bool serves(const pv_instance *instance, pv_expressions items) {
  for (int32_t i = 0; instance->form && i < items.count; i++)
    if (items.at[i]->type != PV_TYPE_OPEN &&
        (items.at[i]->low < instance->parameters[i]->low || items.at[i]->high > instance->parameters[i]->high))
      return false;
  return instance->form != NULL;
}

/* The least power of two that is not below it, or 0. */
static int64_t rounded_up(int64_t value) {
  int64_t power = value > 0;
  while (power < value)
    power *= 2;
  return power;
}

/* Pushes a parameter that is shaped like the argument. `next` counts the items. */
static void push_parameter(calling *call, item argument, const pv_instance *wider, item *parameters, int32_t *next) {
  pv_reader *reader = call->reader;
  int32_t first = reader->operands.count;
  if (argument->type == PV_TYPE_TASK) {
    pv_push_operand(reader, argument, NULL);
  } else if (argument->type == PV_TYPE_ARRAY) {
    for (int32_t i = 0; i < argument->count; i++)
      push_parameter(call, argument->items[i], wider, parameters, next);
    int32_t blamed = -1;
    (void)pv_reduce(reader, NULL, first, NULL, &blamed); /* it is no larger than the argument */
  } else {
    pv_expression like = *argument;
    if (like.type == PV_TYPE_BOOL || (like.type == PV_TYPE_INT && call->unbounded)) {
      like.low = like.type == PV_TYPE_BOOL ? 0 : -PV_MAX_VALUE;
      like.high = like.type == PV_TYPE_BOOL ? 1 : PV_MAX_VALUE;
    } else if (like.type == PV_TYPE_INT && wider) {
      like.low = -rounded_up(-pv_least(like.low, wider->parameters[*next]->low));
      like.high = rounded_up(pv_most(like.high, wider->parameters[*next]->high));
    }
    parameters[*next] = pv_make_local(reader->model, reader->open_locals + *next, &like);
    pv_push_operand(reader, parameters[(*next)++], NULL);
  }
}

/* A recursive body is called before it is closed, so what it takes from the problem is settled from the survey. */
static pv_expressions variables_reached(const calling *call) {
  pv_reader *reader = call->reader;
  pv_definitions *all = reader->definitions;
  const pv_scope *top = pv_outermost_scope(&reader->scope);
  bool *taken = pv_allocate(reader->scratch, (size_t)top->meanings.count, sizeof *taken);
  pv_expressions reached = {0};
  pv_visit_callees(all, call->definition);
  for (const pv_definition *other = all->at; other < all->at + all->names.list.count; other++) {
    for (int32_t i = 0; other->visit == all->visits && i < other->variables.count; i++) {
      if (!taken[other->variables.at[i]])
        spread(reader->scratch, top->meanings.at[other->variables.at[i]], &reached);
      taken[other->variables.at[i]] = true;
    }
  }
  pv_release(reader->scratch, taken);
  return reached;
}

/* The call takes the blame, since the survey found nothing wrong with the body by itself. */
static bool blame_call(const calling *call) {
  pv_reader *reader = call->reader;
  pv_error inner = *reader->error;
  if (reader->definitions->placed)
    return pv_reject(reader, "%s", inner.detail);
  reader->definitions->placed = true;
  return pv_reject(reader, "in this call, at %.200s: %s", inner.pointer, inner.detail);
}

static bool read_instance(calling *call, int32_t number, const pv_instance *wider) {
  pv_reader *reader = call->reader;
  pv_definitions *all = reader->definitions;
  pv_instance instance = all->instances.at[number];
  pv_open_form open = {.form = instance.form,
                       .clauses = pv_keep(&reader->model->memory, 1, sizeof *open.clauses),
                       .clause_count = 1,
                       .first_local = reader->open_locals,
                       .parameter_count = call->items.count,
                       .captured = instance.captured};
  int32_t end = reader->operands.count;
  for (int32_t i = call->first, next = 0; i < end; i++)
    push_parameter(call, reader->operands.at[i], wider, instance.parameters, &next);
  if (!pv_add_locals(reader, call->items.count))
    return false;
  if (!pv_read_definition(reader, call->definition, end, open.clauses))
    return blame_call(call);
  open.local_count = reader->open_locals - open.first_local;
  pv_fault fault;
  if (!pv_close_form(reader->model, &open, reader->scratch, &fault))
    return pv_reject(reader, "%s", fault.detail);
  all->instances.at[number].captured = open.captured;
  return true;
}

/* Returns its number, or -1 after a refusal. Its ranges hold those of `wider` too, unless that is NULL. */
static int32_t add_instance(calling *call, const pv_instance *wider) {
  pv_reader *reader = call->reader;
  pv_definitions *all = reader->definitions;
  pv_model *model = reader->model;
  int32_t number = all->instances.count;
  int32_t before = all->latest.at[call->shape];
  all->length_read += call->definition->length;
  if (number >= MOST_INSTANCES || all->length_read > MOST_BYTES_READ) {
    pv_reject(reader,
              "definitions are called with too many kinds of arguments: their bodies are read at most %d times, "
              "and for at most %d bytes in all",
              MOST_INSTANCES, MOST_BYTES_READ);
    return -1;
  }
  pv_instance instance = {.form = pv_keep(&model->memory, 1, sizeof(pv_form)),
                          .parameters = pv_keep(reader->scratch, (size_t)call->items.count, sizeof(item)),
                          .before = before,
                          .rank = before < 0 ? 0 : all->instances.at[before].rank + 1};
  *instance.form = (pv_form){.name = call->definition->callee.name, .recursive = call->unbounded};
  if (call->definition->recursive)
    instance.captured = variables_reached(call);
  if (call->definition->recursive && all->mention_tasks)
    pv_mention_all_tasks(model, instance.form);
  PV_PUSH(reader->scratch, all->instances, instance);
  all->latest.at[call->shape] = number;
  int32_t open_locals = reader->open_locals;
  int32_t operands = reader->operands.count;
  bool was_unbounded = model->unbounded;
  model->unbounded = call->unbounded;
  bool accepted = read_instance(call, number, wider);
  model->unbounded = was_unbounded;
  reader->open_locals = open_locals;
  reader->operands.count = reader->sources.count = operands;
  for (int32_t i = number; !accepted && i < all->instances.count; i++)
    all->instances.at[i].form = NULL;
  return accepted ? number : -1;
}

/* Wider ranges may overflow where the call's own do not. Only the outermost call then tries again. */
static int32_t find_instance(calling *call) {
  pv_definitions *all = call->reader->definitions;
  int32_t latest = all->latest.at[call->shape];
  for (int32_t i = latest, tried = 0; i >= 0 && tried < INSTANCES_TRIED; i = all->instances.at[i].before, tried++)
    if (serves(&all->instances.at[i], call->items))
      return i;
  if (latest < 0 || all->instances.at[latest].rank + 1 < EXACT_INSTANCES)
    return add_instance(call, NULL);
  pv_instance wider = all->instances.at[latest];
  bool was_widening = all->widening;
  all->widening = true;
  int32_t number = add_instance(call, &wider);
  all->widening = was_widening;
  if (number >= 0 || was_widening)
    return number;
  all->placed = false;
  return add_instance(call, NULL);
}

item pv_call_definition(pv_reader *reader, const pv_definition *definition, int32_t first) {
  pv_model *model = reader->model;
  pv_fault fault;
  int32_t count = reader->operands.count - first;
  if (count && !pv_count_mentions(model, reader->operands.at + first, count, &fault)) {
    pv_reject(reader, "%s", fault.detail);
    return NULL;
  }
  calling call = {reader, definition, first, .unbounded = model->unbounded || definition->recursive};
  for (int32_t i = first; i < reader->operands.count; i++)
    spread(reader->scratch, reader->operands.at[i], &call.items);
  call.shape = find_shape(&call);
  int32_t number = find_instance(&call);
  if (number < 0)
    return NULL;
  const pv_instance *instance = &reader->definitions->instances.at[number];
  for (int32_t i = 0; i < instance->captured.count; i++)
    PV_PUSH(reader->scratch, call.items, instance->captured.at[i]);
  item node = pv_make_form(model, PV_OP_EXISTS, instance->form, call.items, &fault);
  pv_release(reader->scratch, (void *)call.items.at);
  if (!node)
    pv_reject(reader, "%s", fault.detail);
  return node;
}
