/* A task that misses its deadline takes an earlier turn, and its predecessors with it, and the list is decoded again.
 */
#include "engine/model/lists/mending.h"

#include "engine/model/lists/tying.h"
#include "engine/support/integers.h"

#include <string.h>

enum { MOST_PASSES = 40, MOST_PLACINGS = 400000 };

typedef struct mender {
  pv_decoder *decoder;
  const pv_workload *load;
  const pv_booking *guide;
  pv_booking *turns; /* each start is a turn */
  int64_t *latest;   /* the last turn that the deadlines allow */
  int64_t *haste;    /* how much earlier that has been made */
} mender;

static int64_t length_of(const pv_workload *load, const pv_booking *slot) {
  return load->options.at[slot->option].duration;
}

int64_t pv_reach_of(const pv_workload *load, const pv_arc *arc, const pv_booking *slots) {
  return arc->lag + (arc->from_start ? 0 : length_of(load, &slots[arc->from])) -
         (arc->to_end ? length_of(load, &slots[arc->to]) : 0);
}

static void decode(const mender *job, bool minds_releases) {
  const pv_workload *load = job->load;
  for (int32_t place = load->count - 1; place >= 0; place--) {
    int32_t task = load->order[place];
    const pv_chore *chore = &load->chores[task];
    int64_t latest = chore->deadline - length_of(load, &job->guide[task]) - job->haste[task];
    for (const pv_arc *arc = load->out + chore->first_out; arc < load->out + chore[1].first_out; arc++)
      if (job->guide[arc->to].present)
        latest = pv_least(latest, job->latest[arc->to] - pv_reach_of(load, arc, job->guide));
    job->latest[task] = pv_most(latest, -PV_JSON_MAX);
    job->turns[task] = job->guide[task];
    job->turns[task].start =
        pv_least(job->latest[task], pv_most(job->guide[task].start, minds_releases ? chore->release : 0));
  }
  pv_decode_like(job->decoder, job->turns);
}

static bool hasten_the_late(const mender *job) {
  bool any = false;
  for (int32_t t = 0; t < job->load->count; t++) {
    const pv_booking *slot = &job->decoder->slots[t];
    int64_t lateness = slot->end - job->load->chores[t].deadline;
    if (lateness <= 0 || !slot->present)
      continue;
    int64_t more = job->haste[t] / 2 + pv_least(lateness, length_of(job->load, slot) + 1);
    job->haste[t] = pv_least(PV_JSON_MAX, job->haste[t] + more);
    any = true;
  }
  return any;
}

bool pv_decode_mended(pv_decoder *decoder, const pv_booking *guide, pv_memory *memory) {
  const pv_workload *load = decoder->load;
  size_t count = (size_t)load->count;
  mender job = {.decoder = decoder,
                .load = load,
                .guide = guide,
                .turns = pv_keep(memory, count, sizeof(pv_booking)),
                .latest = pv_keep(memory, count, sizeof(int64_t)),
                .haste = pv_keep(memory, count, sizeof(int64_t))};
  decode(&job, false); /* so that tasks which wait for one release keep their order */
  for (int64_t pass = 0; pass < MOST_PASSES && pass * load->count <= MOST_PLACINGS; pass++) {
    decode(&job, true);
    if (!hasten_the_late(&job))
      break;
  }
  if (pv_is_decoded_valid(decoder) || load->loose.count == 0)
    return pv_is_decoded_valid(decoder);
  memcpy(job.turns, decoder->slots, count * sizeof *job.turns);
  if (pv_tie_tasks(load, memory, job.turns))
    pv_decode_like(decoder, job.turns);
  return pv_is_decoded_valid(decoder);
}

bool pv_mend_slots(const pv_workload *load, pv_memory *memory, pv_booking *slots) {
  bool is_any_late = false;
  for (int32_t t = 0; t < load->count; t++)
    is_any_late |= slots[t].present && slots[t].end > load->chores[t].deadline;
  if (!is_any_late || !pv_do_totals_fit(load->model))
    return false;
  pv_decoder decoder;
  pv_open_list_decoder(&decoder, load, &(pv_linear_goals){0}, memory);
  if (!pv_decode_mended(&decoder, slots, memory))
    return false;
  memcpy(slots, decoder.slots, (size_t)load->count * sizeof *slots);
  return true;
}
