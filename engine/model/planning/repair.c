/* Each task has a turn, at first its old start. A task that then misses a deadline, as a pinned one may, takes an
 * earlier turn and its predecessors with it, and the list is decoded again. */
#include "engine/model/planning/repair.h"

#include "engine/model/lists/tying.h"
#include "engine/support/integers.h"

#include <string.h>

enum { MOST_PASSES = 40, MOST_PLACINGS = 400000 };

typedef struct repair {
  pv_decoder *decoder;
  const pv_workload *load;
  pv_booking *turns; /* each start is a turn */
  int64_t *latest;   /* the last turn that the deadlines allow */
  int64_t *haste;    /* how much earlier a task's turn has been made */
} repair;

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

static int64_t length_of(const repair *job, int32_t task) {
  return job->load->options.at[job->turns[task].option].duration;
}

/* From the start of one to the start of the other. */
static int64_t reach_of(const repair *job, const pv_arc *arc) {
  return arc->lag + (arc->from_start ? 0 : length_of(job, arc->from)) - (arc->to_end ? length_of(job, arc->to) : 0);
}

/* A task that was not in the last schedule waits for as long as its dates and its successors allow. */
static void give_turn(const repair *job, int32_t task, bool minds_release) {
  const pv_workload *load = job->load;
  const pv_chore *chore = &load->chores[task];
  const pv_booking *anchor = &job->decoder->anchors[task];
  int64_t latest = pv_least(chore->deadline, load->model->latest) - length_of(job, task) - job->haste[task];
  int64_t turn = pv_least(chore->due, load->model->horizon) - length_of(job, task);
  for (const pv_arc *arc = load->out + chore->first_out; arc < load->out + chore[1].first_out; arc++)
    if (job->turns[arc->to].present) {
      latest = pv_least(latest, job->latest[arc->to] - reach_of(job, arc));
      turn = pv_least(turn, job->turns[arc->to].start - reach_of(job, arc));
    }
  if (anchor->start != PV_NOT_GIVEN && anchor->present)
    turn = anchor->start;
  job->latest[task] = pv_most(latest, -PV_JSON_MAX);
  job->turns[task].start = pv_least(job->latest[task], pv_most(turn, minds_release ? chore->release : 0));
}

static void decode(const repair *job, bool minds_releases) {
  for (int32_t place = job->load->count - 1; place >= 0; place--)
    give_turn(job, job->load->order[place], minds_releases);
  pv_decode_like(job->decoder, job->turns);
}

static bool hasten_the_late(const repair *job) {
  bool any = false;
  for (int32_t t = 0; t < job->load->count; t++) {
    int64_t lateness = job->decoder->slots[t].end - job->load->chores[t].deadline;
    if (lateness <= 0 || !job->decoder->slots[t].present)
      continue;
    job->haste[t] =
        pv_least(PV_JSON_MAX, job->haste[t] + job->haste[t] / 2 + pv_least(lateness, length_of(job, t) + 1));
    any = true;
  }
  return any;
}

bool pv_repair(pv_decoder *decoder, pv_memory *memory) {
  const pv_workload *load = decoder->load;
  size_t count = (size_t)load->count;
  repair job = {decoder, load, pv_keep(memory, count, sizeof(pv_booking)), pv_keep(memory, count, sizeof(int64_t)),
                pv_keep(memory, count, sizeof(int64_t))};
  for (int32_t t = 0; t < load->count; t++) {
    int32_t option = decoder->anchors[t].option >= 0 ? decoder->anchors[t].option : option_for(load, t, PV_ABSENT);
    job.turns[t].option = option >= 0 ? option : load->chores[t].first_option;
    job.turns[t].present = load->options.at[job.turns[t].option].mode != PV_ABSENT;
  }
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
