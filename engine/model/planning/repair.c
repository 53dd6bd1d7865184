/* Each task keeps its old start as its turn. New work is tried last, and then early, at two paces. */
#include "engine/model/planning/repair.h"

#include "engine/model/lists/mending.h"
#include "engine/support/integers.h"

enum { AS_LATE_AS_DUE, SLOWEST_PACE = 2 };

static int32_t option_for(const pv_workload *load, int32_t task, int32_t mode) {
  for (int32_t o = load->chores[task].first_option; o < load->chores[task + 1].first_option; o++)
    if (load->options.at[o].mode == mode)
      return o;
  return -1;
}

const pv_booking *pv_anchors_of(const pv_workload *load, pv_memory *memory) {
  pv_booking *anchors = pv_keep(memory, (size_t)load->count, sizeof *anchors);
  for (int32_t t = 0; t < load->count; t++) {
    const pv_placement *last = &load->model->hint.tasks[t];
    anchors[t] = (pv_booking){.option = option_for(load, t, PV_ABSENT)};
    if (last->present)
      anchors[t] = (pv_booking){last->start, .option = last->mode < 0 ? -1 : option_for(load, t, last->mode), true};
    if (anchors[t].start > load->model->latest || anchors[t].start < 0)
      anchors[t].start = PV_NOT_GIVEN;
  }
  return anchors;
}

static bool is_new(const pv_decoder *decoder, int32_t task) {
  return decoder->anchors[task].start == PV_NOT_GIVEN || !decoder->anchors[task].present;
}

/* New work waits for as long as its due dates and its successors allow. */
static void put_off(const pv_decoder *decoder, pv_booking *guide) {
  const pv_workload *load = decoder->load;
  for (int32_t place = load->count - 1; place >= 0; place--) {
    int32_t task = load->order[place];
    const pv_chore *chore = &load->chores[task];
    int64_t turn = pv_least(chore->due, load->model->horizon) - load->options.at[guide[task].option].duration;
    for (const pv_arc *arc = load->out + chore->first_out; arc < load->out + chore[1].first_out; arc++)
      if (guide[arc->to].present)
        turn = pv_least(turn, guide[arc->to].start - pv_reach_of(load, arc, guide));
    guide[task].start = is_new(decoder, task) ? pv_most(turn, 0) : decoder->anchors[task].start;
  }
}

/* New work begins at once, and each step is given `pace` times as long as it takes. */
static void bring_forward(const pv_decoder *decoder, int64_t pace, pv_booking *guide) {
  const pv_workload *load = decoder->load;
  for (int32_t place = 0; place < load->count; place++) {
    int32_t task = load->order[place];
    const pv_chore *chore = &load->chores[task];
    int64_t turn = chore->release;
    for (const pv_arc *arc = load->in + chore->first_in; arc < load->in + chore[1].first_in; arc++)
      if (guide[arc->from].present)
        turn = pv_most(turn, guide[arc->from].start + pace * pv_reach_of(load, arc, guide));
    guide[task].start = is_new(decoder, task) ? pv_least(turn, load->model->horizon) : decoder->anchors[task].start;
  }
}

static pv_merit try_pace(pv_decoder *decoder, int64_t pace, pv_booking *guide, pv_memory *memory) {
  if (pace == AS_LATE_AS_DUE)
    put_off(decoder, guide);
  else
    bring_forward(decoder, pace, guide);
  return pv_decode_mended(decoder, guide, memory) ? pv_merit_of_decoded(decoder) : pv_no_merit;
}

pv_merit pv_merit_of_decoded(const pv_decoder *decoder) {
  return (pv_merit){pv_decoded_goals(decoder), decoder->totals.of[PV_SUM_MOVED], decoder->totals.of[PV_SUM_SHIFT]};
}

bool pv_repair(pv_decoder *decoder, pv_memory *memory) {
  const pv_workload *load = decoder->load;
  pv_booking *guide = pv_keep(memory, (size_t)load->count, sizeof *guide);
  for (int32_t t = 0; t < load->count; t++) {
    int32_t option = decoder->anchors[t].option >= 0 ? decoder->anchors[t].option : option_for(load, t, PV_ABSENT);
    guide[t].option = option >= 0 ? option : load->chores[t].first_option;
    guide[t].present = load->options.at[guide[t].option].mode != PV_ABSENT;
  }
  int64_t best_pace = AS_LATE_AS_DUE;
  pv_merit best = pv_no_merit;
  for (int64_t pace = AS_LATE_AS_DUE; pace <= SLOWEST_PACE; pace++) {
    pv_merit merit = try_pace(decoder, pace, guide, memory);
    if (pv_is_better(&merit, &best)) {
      best = merit;
      best_pace = pace;
    }
  }
  if (best_pace != SLOWEST_PACE)
    try_pace(decoder, best_pace, guide, memory);
  return pv_is_decoded_valid(decoder);
}
