/* Tasks that loose arcs tie go next to each other in the list. Where placing one breaks an arc, the task that the arc
 * points to is held back, and placing goes on from there, which is only a few places back. */
#include "engine/model/lists/tying.h"

#include "engine/model/lists/placing.h"
#include "engine/support/integers.h"

#include <string.h>

enum { TRIES_A_TASK = 64 };

static int32_t leader_of(int32_t *leaders, int32_t task) {
  while (leaders[task] != task)
    task = leaders[task] = leaders[leaders[task]];
  return task;
}

/* Replaces the starts by their ranks, so that no two are equal. */
static void rank_starts(const pv_workload *load, pv_memory *memory, pv_booking *slots) {
  pv_keyed *starts = pv_keep(memory, 2 * (size_t)load->count, sizeof *starts);
  for (int32_t t = 0; t < load->count; t++)
    starts[t] = (pv_keyed){slots[t].start, t};
  pv_sort_keyed(starts, starts + load->count, load->count);
  for (int32_t rank = 0; rank < load->count; rank++)
    slots[starts[rank].item].start = rank;
}

/* Gives tasks that are tied, however indirectly, the start of the last of them. */
static void gather(const pv_workload *load, pv_memory *memory, pv_booking *slots) {
  int32_t *leaders = pv_keep(memory, (size_t)load->count, sizeof *leaders);
  for (int32_t t = 0; t < load->count; t++)
    leaders[t] = t;
  for (int32_t i = 0; i < load->loose.count; i++) {
    if (!slots[load->loose.at[i].from].present || !slots[load->loose.at[i].to].present)
      continue;
    int32_t one = leader_of(leaders, load->loose.at[i].from);
    int32_t other = leader_of(leaders, load->loose.at[i].to);
    leaders[one] = leaders[other] = slots[one].start > slots[other].start ? one : other;
  }
  for (int32_t t = 0; t < load->count; t++)
    slots[t].start = slots[leader_of(leaders, t)].start;
}

/* The loose arcs, by the place at which both of their tasks are placed. */
static pv_keyed *sort_arcs(const pv_decoder *decoder) {
  const pv_workload *load = decoder->load;
  pv_keyed *arcs = pv_keep(decoder->memory, 2 * (size_t)load->loose.count, sizeof *arcs);
  for (int32_t i = 0; i < load->loose.count; i++)
    arcs[i] = (pv_keyed){pv_most(decoder->places[load->loose.at[i].from], decoder->places[load->loose.at[i].to]), i};
  pv_sort_keyed(arcs, arcs + load->loose.count, load->loose.count);
  return arcs;
}

/* Returns false if it gives up. */
static bool find_holds(pv_decoder *decoder) {
  const pv_workload *load = decoder->load;
  const pv_keyed *arcs = sort_arcs(decoder);
  int64_t tries = TRIES_A_TASK * ((int64_t)load->count + load->loose.count);
  for (int32_t t = 0; t < load->count; t++)
    decoder->wishes[t].hold = 0;
  pv_seek_depth(decoder, 0);
  for (int32_t next = 0; next < load->loose.count; tries--) {
    for (; decoder->depth <= arcs[next].key; tries--) {
      int32_t task = decoder->order[decoder->depth];
      decoder->slots[task] = pv_find_slot(decoder, task);
      pv_occupy_next(decoder);
    }
    const pv_arc *arc = &load->loose.at[arcs[next++].item];
    int64_t excess = pv_arc_excess(arc, decoder->slots);
    if (excess == 0)
      continue;
    const pv_booking *slot = &decoder->slots[arc->to];
    int64_t hold = arc->to_end ? pv_start_to_reach(load, arc->to, &load->options.at[slot->option], slot->end + excess)
                               : slot->start + excess;
    if (tries < 0 || hold > load->model->horizon)
      return false;
    decoder->wishes[arc->to].hold = hold;
    pv_seek_depth(decoder, decoder->places[arc->to]);
    while (next > 0 && arcs[next - 1].key >= decoder->depth)
      next--;
  }
  return true;
}

bool pv_tie_tasks(const pv_workload *load, pv_memory *memory, pv_booking *slots) {
  pv_linear_goals goals;
  if (load->loose.count == 0 || !pv_read_goals(&goals, load->model, memory))
    return false;
  pv_decoder decoder;
  pv_open_list_decoder(&decoder, load, &goals, memory);
  rank_starts(load, memory, slots);
  gather(load, memory, slots);
  pv_decode_like(&decoder, slots);
  if (!find_holds(&decoder))
    return false;
  pv_decode_list(&decoder);
  memcpy(slots, decoder.slots, (size_t)load->count * sizeof *slots);
  return pv_is_decoded_valid(&decoder);
}
