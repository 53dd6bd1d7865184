#include "engine/model/lists/workload.h"

#include "engine/support/integers.h"
#include "engine/support/table.h"

enum { MOST_SETUP_CELLS = 1 << 20 };

typedef enum { MACHINE, SHARED, BUDGET, IDLE } use_kind;

/* Which minimal lags a list follows: the first of these that leaves no circle. */
typedef enum { EVERY_LAG, NO_NEGATIVE_LAG, ONLY_FORWARD } arc_rule;

static use_kind kind_of(const pv_model *model, const pv_mode *mode, pv_use use) {
  const pv_resource *resource = &model->resources.at[use.resource];
  if (use.amount == 0 || (mode->duration == 0 && !resource->is_budget))
    return IDLE;
  return resource->is_budget ? BUDGET : resource->capacity > 1 ? SHARED : MACHINE;
}

/* Adds a resource's breaks to a calendar. Options with the same resources share the result. */
static int32_t join_breaks(pv_workload *load, int32_t calendar, int32_t r, pv_table *joined, pv_memory *memory) {
  const pv_resource *resource = &load->model->resources.at[r];
  pv_tuple key = {calendar, r, 0, 0};
  int32_t known = resource->unavailable_count > 0 ? pv_table_get(joined, key) : calendar;
  if (known || resource->unavailable_count == 0)
    return known;
  const pv_calendar *so_far = load->calendars.at[calendar];
  int32_t count = so_far->count + resource->unavailable_count;
  pv_span *spans = pv_allocate(memory, (size_t)count, sizeof *spans);
  for (int32_t i = 0; i < count; i++)
    spans[i] = i < so_far->count ? so_far->breaks[i] : resource->unavailable[i - so_far->count];
  PV_PUSH(memory, load->calendars, pv_make_calendar(spans, count, memory));
  pv_release(memory, spans);
  pv_table_put(joined, memory, key, load->calendars.count - 1);
  return load->calendars.count - 1;
}

static void add_option(pv_workload *load, const pv_task *task, int32_t m, pv_table *joined, pv_memory *memory) {
  const pv_mode *mode = &task->modes[m];
  pv_use *uses = pv_keep(memory, (size_t)mode->use_count, sizeof *uses);
  int32_t ends[IDLE];
  int32_t count = 0;
  for (use_kind kind = MACHINE; kind < IDLE; ends[kind++] = count)
    for (int32_t u = 0; u < mode->use_count; u++)
      if (kind_of(load->model, mode, mode->uses[u]) == kind)
        uses[count++] = mode->uses[u];
  for (int32_t u = 0; u < count; u++)
    if (uses[u].amount > load->model->resources.at[uses[u].resource].capacity)
      return;
  int32_t calendar = 0;
  for (int32_t u = 0; u < ends[SHARED]; u++)
    calendar = join_breaks(load, calendar, uses[u].resource, joined, memory);
  PV_PUSH(memory, load->options,
          (pv_alternative){mode->duration, uses, ends[MACHINE], ends[SHARED], count, m, calendar});
}

static bool list_chores(pv_workload *load, pv_memory *memory) {
  pv_table joined = {0};
  PV_PUSH(memory, load->calendars, pv_make_calendar(NULL, 0, memory));
  for (int32_t t = 0; t < load->count; t++) {
    const pv_task *task = &load->model->tasks.at[t];
    load->chores[t] = (pv_chore){.release = task->release,
                                 .deadline = pv_least(task->deadline, load->model->latest),
                                 .due = task->has_due ? task->due : PV_UNLIMITED,
                                 .weight = task->weight,
                                 .family = task->family,
                                 .first_option = load->options.count,
                                 .pausable = task->pausable};
    for (int32_t m = 0; m < task->mode_count; m++)
      add_option(load, task, m, &joined, memory);
    if (task->optional)
      PV_PUSH(memory, load->options, (pv_alternative){.mode = PV_ABSENT});
    if (load->options.count == load->chores[t].first_option)
      return false;
  }
  load->chores[load->count].first_option = load->options.count;
  return true;
}

static pv_arc arc_of(const pv_precedence *precedence) {
  return (pv_arc){precedence->min_lag, precedence->before, precedence->after, precedence->type & 1,
                  precedence->type >> 1};
}

static bool follows(arc_rule rule, pv_arc arc) {
  return arc.from != arc.to && (rule < NO_NEGATIVE_LAG || arc.lag >= 0) && (rule < ONLY_FORWARD || arc.from < arc.to);
}

static void list_arcs(pv_workload *load, arc_rule rule, pv_memory *memory) {
  const pv_model *model = load->model;
  pv_chore *chores = load->chores;
  load->loose.count = 0;
  for (int32_t t = 0; t <= load->count; t++)
    chores[t].first_in = chores[t].first_out = 0;
  for (int32_t i = 0; i < model->precedences.count; i++) {
    pv_arc arc = arc_of(&model->precedences.at[i]);
    chores[arc.to].first_in += follows(rule, arc);
    chores[arc.from].first_out += follows(rule, arc);
  }
  for (int32_t t = 0; t < load->count; t++) {
    chores[t + 1].first_in += chores[t].first_in;
    chores[t + 1].first_out += chores[t].first_out;
  }
  for (int32_t i = 0; i < model->precedences.count; i++) {
    const pv_precedence *precedence = &model->precedences.at[i];
    pv_arc arc = arc_of(precedence);
    if (follows(rule, arc))
      load->in[--chores[arc.to].first_in] = load->out[--chores[arc.from].first_out] = arc;
    else
      PV_PUSH(memory, load->loose, arc);
    if (precedence->has_max_lag)
      PV_PUSH(memory, load->loose, (pv_arc){-precedence->max_lag, arc.to, arc.from, !arc.to_end, !arc.from_start});
  }
}

static bool order_tasks(pv_workload *load, pv_memory *memory) {
  const pv_chore *chores = load->chores;
  int32_t *blockers = pv_allocate(memory, (size_t)load->count, sizeof *blockers);
  int32_t count = 0;
  for (int32_t t = 0; t < load->count; t++)
    if ((blockers[t] = chores[t + 1].first_in - chores[t].first_in) == 0)
      load->order[count++] = t;
  for (int32_t place = 0; place < count; place++)
    for (int32_t t = load->order[place], i = chores[t].first_out; i < chores[t + 1].first_out; i++)
      if (--blockers[load->out[i].to] == 0)
        load->order[count++] = load->out[i].to;
  pv_release(memory, blockers);
  return count == load->count;
}

static void list_setups(pv_workload *load, pv_memory *memory) {
  int64_t cells = (int64_t)load->family_count * load->family_count;
  int64_t spare = MOST_SETUP_CELLS;
  for (int32_t r = 0; r < load->model->resources.count && spare >= cells; r++) {
    const pv_resource *resource = &load->model->resources.at[r];
    if (resource->setup_count == 0)
      continue;
    int64_t *matrix = pv_keep(memory, (size_t)cells, sizeof *matrix);
    for (int32_t i = 0; i < resource->setup_count; i++)
      matrix[resource->setups[i].from * load->family_count + resource->setups[i].to] = resource->setups[i].time;
    load->setups[r] = matrix;
    spare -= cells;
  }
}

bool pv_open_workload(pv_workload *load, const pv_model *model, pv_memory *memory) {
  *load = (pv_workload){.model = model,
                        .count = model->tasks.count,
                        .chores = pv_keep(memory, (size_t)model->tasks.count + 1, sizeof(pv_chore)),
                        .in = pv_keep(memory, (size_t)model->precedences.count, sizeof(pv_arc)),
                        .out = pv_keep(memory, (size_t)model->precedences.count, sizeof(pv_arc)),
                        .order = pv_keep(memory, (size_t)model->tasks.count, sizeof(int32_t)),
                        .setups = pv_keep(memory, (size_t)model->resources.count, sizeof(int64_t *)),
                        .family_count = model->families.count + 1};
  if (!list_chores(load, memory))
    return false;
  list_setups(load, memory);
  arc_rule rule = EVERY_LAG;
  do
    list_arcs(load, rule++, memory);
  while (!order_tasks(load, memory));
  return true;
}

pv_span pv_fit_breaks(const pv_workload *load, int32_t task, const pv_alternative *option, int64_t start) {
  const pv_calendar *calendar = load->calendars.at[option->calendar];
  if (option->calendar && load->chores[task].pausable) {
    int64_t unit = pv_worked_by(calendar, start);
    return (pv_span){pv_time_of_unit(calendar, unit), pv_time_of_unit(calendar, unit + option->duration - 1) + 1};
  }
  if (option->calendar)
    start = pv_earliest_fit(calendar, start, option->duration);
  return (pv_span){start, start + option->duration};
}

int64_t pv_start_to_reach(const pv_workload *load, int32_t task, const pv_alternative *option, int64_t end) {
  if (!option->calendar || !load->chores[task].pausable || end <= 0)
    return end - option->duration;
  const pv_calendar *calendar = load->calendars.at[option->calendar];
  return pv_time_of_unit(calendar, pv_most(0, pv_worked_by(calendar, end - 1) - option->duration + 1));
}

int64_t pv_arc_excess(const pv_arc *arc, const pv_booking *slots) {
  const pv_booking *from = &slots[arc->from];
  const pv_booking *to = &slots[arc->to];
  if (!from->present || !to->present)
    return 0;
  return pv_most(0, (arc->from_start ? from->start : from->end) + arc->lag - (arc->to_end ? to->end : to->start));
}

void pv_solution_from_slots(const pv_workload *load, const pv_booking *slots, pv_solution *solution) {
  for (int32_t t = 0; t < load->count; t++) {
    int32_t mode = slots[t].present ? load->options.at[slots[t].option].mode : 0;
    solution->tasks[t] = (pv_placement){slots[t].start, slots[t].end, mode, slots[t].present};
  }
}

void pv_slots_from_solution(const pv_workload *load, const pv_solution *solution, pv_booking *slots) {
  for (int32_t t = 0; t < load->count; t++) {
    const pv_placement *placed = &solution->tasks[t];
    int32_t option = load->chores[t].first_option;
    while (load->options.at[option].mode != (placed->present ? placed->mode : PV_ABSENT))
      option++;
    slots[t] =
        placed->present ? (pv_booking){placed->start, placed->end, 0, option, true} : (pv_booking){.option = option};
  }
}
