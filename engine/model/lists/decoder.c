#include "engine/model/lists/decoder.h"

#include "engine/model/lists/placing.h"
#include "engine/support/integers.h"

#include <stdlib.h>
#include <string.h>

enum { TRIAL_STEPS = 30, SORTING_STEPS = 6, PLACES_BETWEEN_LOOKS = 8 };

/* What a trial has come to so far. */
typedef struct reckoning {
  pv_totals totals;
  uint64_t presence[PV_MAX_OBJECTIVES];
  int32_t reach;     /* the last place of a task that follows one that has moved */
  int32_t disturbed; /* how many resources may differ from before */
} reckoning;

void pv_open_list_decoder(pv_decoder *decoder, const pv_workload *load, const pv_linear_goals *goals,
                          pv_memory *memory) {
  size_t tasks = (size_t)load->count;
  size_t resources = (size_t)load->model->resources.count;
  *decoder = (pv_decoder){.load = load,
                          .goals = goals,
                          .memory = memory,
                          .order = pv_keep(memory, tasks, sizeof(int32_t)),
                          .places = pv_keep(memory, tasks, sizeof(int32_t)),
                          .wishes = pv_keep(memory, tasks, sizeof(pv_wish)),
                          .slots = pv_keep(memory, tasks, sizeof(pv_booking)),
                          .drawn = pv_keep(memory, resources, sizeof(int64_t)),
                          .machines = pv_keep(memory, resources, sizeof(pv_last_use)),
                          .usages = pv_keep(memory, resources, sizeof(pv_usage)),
                          .shifts = pv_keep(memory, (size_t)load->calendars.count, sizeof(pv_span)),
                          .former_order = pv_keep(memory, tasks, sizeof(int32_t)),
                          .formers = pv_keep(memory, tasks, sizeof(pv_former)),
                          .disturbed_in = pv_keep(memory, resources, sizeof(int64_t)),
                          .keys = pv_keep(memory, 2 * tasks, sizeof(pv_keyed))};
  memcpy(decoder->order, load->order, tasks * sizeof(int32_t));
}

/* Adds a task's times to the totals, or with a sign of -1 takes them out of the sums. */
static inline void count_times(pv_totals *totals, const pv_chore *chore, const pv_booking *slot, int64_t sign) {
  if (!slot->present)
    return;
  totals->of[PV_SUM_ENDS] += sign * slot->end;
  totals->of[PV_SUM_COMPLETION] += sign * chore->weight * slot->end;
  totals->of[PV_SUM_SETUP] += sign * slot->setup;
  totals->of[PV_PEAK_END] = pv_most(totals->of[PV_PEAK_END], slot->end);
  if (slot->end > chore->deadline)
    totals->of[PV_SUM_EXCESS] += sign * (slot->end - chore->deadline);
  if (slot->end > chore->due) {
    totals->of[PV_SUM_TARDINESS] += sign * chore->weight * (slot->end - chore->due);
    totals->of[PV_SUM_TARDY] += sign;
    totals->of[PV_PEAK_TARDINESS] = pv_most(totals->of[PV_PEAK_TARDINESS], slot->end - chore->due);
  }
}

/* Likewise for how far it is from its anchor. */
static void count_move(const pv_decoder *decoder, pv_totals *totals, int32_t task, const pv_booking *slot,
                       int64_t sign) {
  const pv_booking *anchor = &decoder->anchors[task];
  totals->of[PV_SUM_OVERRUN] += sign * pv_most(0, slot->end - decoder->overrun_from);
  if (!pv_is_astray(anchor, slot))
    return;
  totals->of[PV_SUM_MOVED] += sign;
  totals->of[PV_SUM_SHIFT] += slot->present && anchor->present ? sign * llabs(slot->start - anchor->start) : 0;
}

/* Likewise for what its option draws and earns. */
static void count_option(pv_decoder *decoder, reckoning *sums, int32_t task, const pv_booking *slot, int64_t sign) {
  const pv_alternative *option = &decoder->load->options.at[slot->option];
  for (int32_t u = option->shared_end; u < option->use_count; u++) {
    int64_t capacity = decoder->load->model->resources.at[option->uses[u].resource].capacity;
    int64_t *drawn = &decoder->drawn[option->uses[u].resource];
    sums->totals.of[PV_SUM_OVERDRAFT] -= pv_most(0, *drawn - capacity);
    *drawn += sign * option->uses[u].amount;
    sums->totals.of[PV_SUM_OVERDRAFT] += pv_most(0, *drawn - capacity);
  }
  for (int32_t i = 0; slot->present && i < decoder->goals->count; i++)
    if (decoder->goals->at[i].presence)
      sums->presence[i] += (uint64_t)sign * decoder->goals->at[i].presence[task];
}

/* Works out the totals that cannot be kept up task by task. Returns the excess of the loose arcs. */
static int64_t count_whole(pv_decoder *decoder, pv_totals *totals) {
  const pv_workload *load = decoder->load;
  int64_t end = 0;
  int64_t tardiness = load->model->settled[pv_measure_index(PV_OP_MAX_TARDINESS)];
  for (int32_t t = 0; decoder->goals->has_peaks && t < load->count; t++) {
    end = pv_most(end, decoder->slots[t].end);
    if (decoder->slots[t].end > load->chores[t].due && decoder->slots[t].present)
      tardiness = pv_most(tardiness, decoder->slots[t].end - load->chores[t].due);
  }
  totals->of[PV_PEAK_END] = end;
  totals->of[PV_PEAK_TARDINESS] = tardiness;
  int64_t excess = 0;
  for (int32_t i = 0; i < load->loose.count; i++)
    excess += pv_arc_excess(&load->loose.at[i], decoder->slots);
  totals->of[PV_SUM_EXCESS] += excess - decoder->loose_excess;
  decoder->steps += load->loose.count / 2 + (decoder->goals->has_peaks ? load->count / 4 : 0);
  return excess;
}

static void keep(pv_decoder *decoder, const reckoning *sums, int64_t loose_excess) {
  decoder->totals = sums->totals;
  decoder->loose_excess = loose_excess;
  memcpy(decoder->presence, sums->presence, sizeof sums->presence);
}

void pv_decode_list(pv_decoder *decoder) {
  const pv_workload *load = decoder->load;
  for (int32_t r = 0; r < load->model->resources.count; r++) {
    decoder->machines[r] = (pv_last_use){0};
    decoder->drawn[r] = decoder->usages[r].count = 0;
  }
  decoder->steps += load->model->resources.count;
  decoder->loose_excess = decoder->depth = decoder->covered.count = 0;
  reckoning sums = {0};
  for (int32_t place = 0; place < load->count; place++) {
    int32_t task = decoder->order[place];
    decoder->places[task] = place;
    decoder->slots[task] = pv_find_slot(decoder, task);
    count_times(&sums.totals, &load->chores[task], &decoder->slots[task], 1);
    count_option(decoder, &sums, task, &decoder->slots[task], 1);
    if (decoder->anchors)
      count_move(decoder, &sums.totals, task, &decoder->slots[task], 1);
    pv_occupy_next(decoder);
  }
  keep(decoder, &sums, count_whole(decoder, &sums.totals));
}

void pv_decode_like(pv_decoder *decoder, const pv_booking *slots) {
  const pv_workload *load = decoder->load;
  pv_keyed *keys = decoder->keys;
  for (int32_t place = 0; place < load->count; place++) {
    int32_t task = decoder->former_order[place] = decoder->order[place];
    decoder->places[task] = place;
    int64_t anchor = decoder->anchors ? pv_most(0, decoder->anchors[task].start) : 0;
    decoder->wishes[task] = (pv_wish){slots[task].start >= anchor ? anchor : 0, slots[task].option};
    keys[place] = (pv_keyed){slots[task].present ? slots[task].start : load->chores[task].release, place};
    for (int32_t i = load->chores[task].first_in; i < load->chores[task + 1].first_in; i++)
      keys[place].key = pv_most(keys[place].key, keys[decoder->places[load->in[i].from]].key);
  }
  /* A task is held back as far as its loose arcs ask, but never past where it was. */
  for (int32_t i = 0; i < load->loose.count; i++) {
    const pv_arc *arc = &load->loose.at[i];
    const pv_booking *from = &slots[arc->from];
    const pv_booking *to = &slots[arc->to];
    int64_t point = (arc->from_start ? from->start : from->end) + arc->lag - (arc->to_end ? to->end - to->start : 0);
    int64_t *hold = &decoder->wishes[arc->to].hold;
    if (from->present && to->present)
      *hold = pv_most(*hold, pv_least(pv_least(point, to->start), load->model->horizon));
  }
  pv_sort_keyed(keys, keys + load->count, load->count);
  for (int32_t place = 0; place < load->count; place++)
    decoder->order[place] = decoder->former_order[keys[place].item];
  decoder->steps += (int64_t)load->count * SORTING_STEPS;
  pv_decode_list(decoder);
}

void pv_begin_trial(pv_decoder *decoder, int32_t from, int32_t to) {
  pv_seek_depth(decoder, from);
  decoder->from = from;
  decoder->to = to;
  decoder->former_count = decoder->former_wishes.count = 0;
  decoder->trial++;
  decoder->steps += TRIAL_STEPS + to - from;
  memcpy(decoder->former_order, decoder->order + from, (size_t)(to - from + 1) * sizeof(int32_t));
}

void pv_make_wish(pv_decoder *decoder, int32_t task, pv_wish wish) {
  PV_PUSH(decoder->memory, decoder->former_wishes, (pv_former_wish){decoder->wishes[task], task});
  decoder->wishes[task] = wish;
}

/* Marks the option's first `count` resources as differing from before, or as being the same again. */
static inline void disturb(pv_decoder *decoder, reckoning *sums, const pv_alternative *option, int32_t count,
                           bool differs) {
  for (int32_t u = 0; u < count; u++) {
    int64_t *mark = &decoder->disturbed_in[option->uses[u].resource];
    sums->disturbed += differs - (*mark == decoder->trial);
    *mark = differs ? decoder->trial : 0;
  }
}

static void place_again(pv_decoder *decoder, reckoning *sums) {
  const pv_workload *load = decoder->load;
  int32_t task = decoder->order[decoder->depth];
  const pv_chore *chore = &load->chores[task];
  pv_booking *slot = &decoder->slots[task];
  pv_booking found = pv_find_slot(decoder, task);
  const pv_alternative *option = &load->options.at[found.option];
  if (found.start == slot->start && found.option == slot->option && found.setup == slot->setup) {
    disturb(decoder, sums, option, option->machines_end, decoder->depth <= decoder->to);
    return;
  }
  disturb(decoder, sums, option, option->shared_end, true);
  if (found.option != slot->option) {
    disturb(decoder, sums, &load->options.at[slot->option], load->options.at[slot->option].shared_end, true);
    count_option(decoder, sums, task, slot, -1);
    count_option(decoder, sums, task, &found, 1);
  }
  for (int32_t i = chore->first_out; i < chore[1].first_out; i++)
    sums->reach = (int32_t)pv_most(sums->reach, decoder->places[load->out[i].to]);
  count_times(&sums->totals, chore, slot, -1);
  count_times(&sums->totals, chore, &found, 1);
  if (decoder->anchors) {
    count_move(decoder, &sums->totals, task, slot, -1);
    count_move(decoder, &sums->totals, task, &found, 1);
  }
  decoder->formers[decoder->former_count++] = (pv_former){*slot, task};
  decoder->steps += 2 + (chore[1].first_out - chore->first_out) / 4;
  *slot = found;
}

static double cost_of(const pv_decoder *decoder, const reckoning *sums, const pv_prices *prices) {
  double cost = 0;
  for (int i = 0; i < PV_TOTAL_COUNT; i++)
    cost += prices->of[i] * (double)(sums->totals.of[i] - decoder->totals.of[i]);
  for (int32_t i = 0; i < decoder->goals->count; i++)
    cost += prices->goals[i] * (double)(int64_t)(sums->presence[i] - decoder->presence[i]);
  return cost;
}

static void undo(pv_decoder *decoder, reckoning *sums) {
  pv_seek_depth(decoder, decoder->from);
  for (const pv_former *former = decoder->formers; former < decoder->formers + decoder->former_count; former++) {
    pv_booking *slot = &decoder->slots[former->task];
    if (slot->option != former->slot.option) {
      count_option(decoder, sums, former->task, slot, -1);
      count_option(decoder, sums, former->task, &former->slot, 1);
    }
    *slot = former->slot;
  }
  for (int32_t i = decoder->former_wishes.count - 1; i >= 0; i--)
    decoder->wishes[decoder->former_wishes.at[i].task] = decoder->former_wishes.at[i].wish;
  memcpy(decoder->order + decoder->from, decoder->former_order,
         (size_t)(decoder->to - decoder->from + 1) * sizeof(int32_t));
}

bool pv_end_trial(pv_decoder *decoder, const pv_prices *prices, double allowance, double patience) {
  reckoning sums = {.totals = decoder->totals, .reach = decoder->to};
  memcpy(sums.presence, decoder->presence, sizeof sums.presence);
  int32_t look_at = decoder->to + 1;
  while (decoder->depth <= sums.reach ||
         (decoder->depth < decoder->load->count && sums.disturbed > 0 && decoder->former_count > 0)) {
    if (decoder->depth == look_at) {
      look_at += PLACES_BETWEEN_LOOKS;
      if (cost_of(decoder, &sums, prices) >
          allowance + patience + prices->of[PV_SUM_EXCESS] * (double)decoder->loose_excess) {
        undo(decoder, &sums);
        return false;
      }
    }
    place_again(decoder, &sums);
    pv_occupy_next(decoder);
  }
  int64_t loose_excess = count_whole(decoder, &sums.totals);
  if (cost_of(decoder, &sums, prices) > allowance) {
    undo(decoder, &sums);
    return false;
  }
  keep(decoder, &sums, loose_excess);
  for (int32_t place = decoder->from; place <= decoder->to; place++)
    decoder->places[decoder->order[place]] = place;
  return true;
}

pv_score pv_decoded_goals(const pv_decoder *decoder) {
  pv_score score = {.count = decoder->goals->count};
  for (int32_t i = 0; i < score.count; i++) {
    const pv_linear_goal *goal = &decoder->goals->at[i];
    uint64_t value = goal->constant + decoder->presence[i];
    for (int total = 0; total < PV_TOTAL_COUNT; total++)
      value += goal->factors[total] * (uint64_t)decoder->totals.of[total];
    score.at[i] = (int64_t)value;
  }
  return score;
}
