#include "engine/model/lists/placing.h"

#include "engine/support/integers.h"

enum { PLACING_STEPS = 3, BREAK_STEPS = 6, USAGE_STEPS = 6 };

static pv_span fit_breaks(pv_decoder *decoder, int32_t task, const pv_alternative *option, int64_t start) {
  pv_span *shift = &decoder->shifts[option->calendar];
  if (start >= shift->from && start + option->duration <= shift->to)
    return (pv_span){start, start + option->duration};
  const pv_calendar *calendar = decoder->load->calendars.at[option->calendar];
  pv_span span = pv_fit_breaks(decoder->load, task, option, start);
  int32_t next = pv_breaks_over_by(calendar, span.to - 1);
  *shift = (pv_span){next > 0 ? calendar->breaks[next - 1].to : 0,
                     next < calendar->count ? calendar->breaks[next].from : INT64_MAX};
  decoder->steps += BREAK_STEPS;
  return span;
}

static pv_span fit_shared(pv_decoder *decoder, int32_t task, const pv_alternative *option, pv_span span) {
  int64_t levels = 0;
  for (int32_t u = option->machines_end; u < option->shared_end;) {
    pv_use use = option->uses[u++];
    int64_t most = decoder->load->model->resources.at[use.resource].capacity - use.amount;
    int64_t start = pv_next_room(&decoder->usages[use.resource], span, most, &levels);
    decoder->steps += 2;
    if (start > span.from) {
      span = fit_breaks(decoder, task, option, start);
      u = option->machines_end;
    }
  }
  decoder->steps += levels / 4;
  return span;
}

static inline pv_booking slot_with(pv_decoder *decoder, int32_t task, int32_t chosen) {
  const pv_workload *load = decoder->load;
  const pv_chore *chore = &load->chores[task];
  const pv_alternative *option = &load->options.at[chosen];
  decoder->steps += PLACING_STEPS + (chore[1].first_in - chore->first_in) / 2;
  if (option->mode == PV_ABSENT)
    return (pv_booking){.option = chosen};
  int64_t start = pv_most(chore->release, decoder->wishes[task].hold);
  for (int32_t i = chore->first_in; i < chore[1].first_in; i++) {
    const pv_arc *arc = &load->in[i];
    const pv_booking *before = &decoder->slots[arc->from];
    int64_t point = (arc->from_start ? before->start : before->end) + arc->lag;
    if (before->present)
      start = pv_most(start, arc->to_end ? pv_start_to_reach(load, task, option, point) : point);
  }
  int64_t setups = 0;
  for (int32_t u = 0; u < option->machines_end; u++) {
    const pv_last_use *machine = &decoder->machines[option->uses[u].resource];
    int64_t setup = pv_setup_between(load, option->uses[u].resource, machine->family, chore->family);
    start = pv_most(start, machine->free_at + setup);
    setups += setup;
  }
  pv_span span = fit_breaks(decoder, task, option, start);
  if (option->shared_end > option->machines_end)
    span = fit_shared(decoder, task, option, span);
  return (pv_booking){span.from, span.to, setups, chosen, true};
}

/* The best option ends early, and takes little time from others. */
static pv_booking best_slot(pv_decoder *decoder, int32_t task) {
  const pv_chore *chore = &decoder->load->chores[task];
  pv_booking best = {0};
  int64_t least = INT64_MAX;
  for (int32_t o = chore->first_option; o < chore[1].first_option; o++) {
    pv_booking slot = slot_with(decoder, task, o);
    int64_t cost = slot.end + slot.setup + decoder->load->options.at[o].duration;
    if (slot.present && cost < least) {
      least = cost;
      best = slot;
    }
  }
  decoder->wishes[task].option = best.option;
  return best;
}

pv_booking pv_find_slot(pv_decoder *decoder, int32_t task) {
  int32_t option = decoder->wishes[task].option;
  return option == PV_BEST_OPTION ? best_slot(decoder, task) : slot_with(decoder, task, option);
}

static void share_out(pv_decoder *decoder, const pv_alternative *option, const pv_booking *slot, int sign) {
  for (int32_t u = option->machines_end; u < option->shared_end; u++) {
    pv_add_usage(&decoder->usages[option->uses[u].resource], (pv_span){slot->start, slot->end},
                 sign * option->uses[u].amount, decoder->memory);
    decoder->steps += USAGE_STEPS;
  }
}

void pv_occupy_next(pv_decoder *decoder) {
  int32_t task = decoder->order[decoder->depth++];
  const pv_booking *slot = &decoder->slots[task];
  const pv_alternative *option = &decoder->load->options.at[slot->option];
  for (int32_t u = 0; u < option->machines_end; u++) {
    pv_last_use *machine = &decoder->machines[option->uses[u].resource];
    PV_PUSH(decoder->memory, decoder->covered, *machine);
    *machine = (pv_last_use){slot->end, decoder->load->chores[task].family};
  }
  if (option->shared_end > option->machines_end)
    share_out(decoder, option, slot, 1);
  decoder->steps++;
}

void pv_seek_depth(pv_decoder *decoder, int32_t depth) {
  while (decoder->depth < depth)
    pv_occupy_next(decoder);
  decoder->steps += decoder->depth - depth;
  while (decoder->depth > depth) {
    const pv_booking *slot = &decoder->slots[decoder->order[--decoder->depth]];
    const pv_alternative *option = &decoder->load->options.at[slot->option];
    for (int32_t u = option->machines_end - 1; u >= 0; u--)
      decoder->machines[option->uses[u].resource] = decoder->covered.at[--decoder->covered.count];
    if (option->shared_end > option->machines_end)
      share_out(decoder, option, slot, -1);
  }
}
