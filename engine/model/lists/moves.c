#include "engine/model/lists/moves.h"

#include "engine/support/integers.h"

enum { FURTHEST = 400, LARGEST_JOB = 40, LARGEST_BATCH = 6, NOWHERE = -1 };

typedef bool move(pv_mover *mover, int32_t task);

static int32_t root_of(int32_t *roots, int32_t task) {
  while (roots[task] != task)
    task = roots[task] = roots[roots[task]];
  return task;
}

void pv_open_mover(pv_mover *mover, pv_decoder *decoder, uint64_t seed, pv_memory *memory) {
  const pv_workload *load = decoder->load;
  int32_t *next = pv_keep(memory, (size_t)load->count, sizeof *next);
  int32_t *roots = pv_keep(memory, (size_t)load->count, sizeof *roots);
  *mover = (pv_mover){decoder, {seed}, next, 0, pv_keep(memory, (size_t)load->count, sizeof(int64_t)), roots};
  for (int32_t t = 0; t < load->count; t++)
    next[t] = roots[t] = t;
  for (int32_t i = 0; i < load->chores[load->count].first_in; i++) {
    int32_t one = root_of(roots, load->in[i].from);
    int32_t other = root_of(roots, load->in[i].to);
    int32_t after_one = next[one];
    roots[other] = one;
    next[one] = next[other];
    next[other] = after_one;
  }
}

static bool one_in(pv_mover *mover, int32_t count) {
  return pv_random_below(&mover->random, count) == 0;
}

static int32_t either_way(pv_mover *mover) {
  return one_in(mover, 2) ? 1 : -1;
}

/* From 1 up, each half as likely as the one before. */
static int32_t a_few(pv_mover *mover) {
  return 1 + __builtin_ctzll(pv_random_bits(&mover->random) | pv_bit(10));
}

static const pv_alternative *option_of(const pv_mover *mover, int32_t task) {
  return &mover->decoder->load->options.at[mover->decoder->slots[task].option];
}

static int32_t family_of(const pv_mover *mover, int32_t task) {
  return mover->decoder->load->chores[task].family;
}

static bool occupies(const pv_alternative *option, int32_t resource) {
  for (int32_t u = 0; u < option->shared_end; u++)
    if (option->uses[u].resource == resource)
      return true;
  return false;
}

/* One of those that it occupies, most often the first; or NOWHERE. */
static int32_t resource_of(pv_mover *mover, const pv_alternative *option) {
  if (option->shared_end == 0)
    return NOWHERE;
  return option->uses[one_in(mover, 2) ? 0 : pv_random_below(&mover->random, option->shared_end)].resource;
}

/* The next place in that direction whose task occupies the resource, or NOWHERE. Any task does for no resource. */
static int32_t neighbour(pv_mover *mover, int32_t place, int32_t direction, int32_t resource) {
  pv_decoder *decoder = mover->decoder;
  for (int32_t left = FURTHEST; left > 0 && (place += direction) >= 0 && place < decoder->load->count; left--) {
    decoder->steps += left & 1;
    if (resource == NOWHERE || occupies(option_of(mover, decoder->order[place]), resource))
      return place;
  }
  return NOWHERE;
}

static bool is_moving(const pv_mover *mover, int32_t task) {
  return mover->moving_in[task] == mover->move;
}

/* Begins a trial in which the moving tasks from `place` to `target` go just past that, and take along whichever tasks
 * their arcs would otherwise leave on the wrong side. */
static void carry(pv_mover *mover, int32_t place, int32_t target) {
  pv_decoder *decoder = mover->decoder;
  const pv_workload *load = decoder->load;
  int32_t direction = target > place ? 1 : -1;
  pv_begin_trial(decoder, (int32_t)pv_least(place, target), (int32_t)pv_most(place, target));
  int32_t carried = 0;
  int32_t filled = place;
  for (; place != target + direction; place += direction) {
    int32_t task = decoder->order[place];
    const pv_chore *chore = &load->chores[task];
    if (!is_moving(mover, task)) {
      decoder->order[filled] = task;
      filled += direction;
      continue;
    }
    mover->spare[carried++] = task;
    for (int32_t i = chore->first_out; direction > 0 && i < chore[1].first_out; i++)
      mover->moving_in[load->out[i].to] = mover->move;
    for (int32_t i = chore->first_in; direction < 0 && i < chore[1].first_in; i++)
      mover->moving_in[load->in[i].from] = mover->move;
  }
  for (int32_t i = 0; i < carried; i++, filled += direction)
    decoder->order[filled] = mover->spare[i];
}

static void wish_option(pv_mover *mover, int32_t task, int32_t option) {
  pv_make_wish(mover->decoder, task, (pv_wish){mover->decoder->wishes[task].hold, option});
}

static int32_t other_option(pv_mover *mover, int32_t task) {
  const pv_chore *chore = &mover->decoder->load->chores[task];
  int32_t others = chore[1].first_option - chore->first_option - 1;
  int32_t option = chore->first_option + pv_random_below(&mover->random, others);
  return option + (others > 0 && option >= mover->decoder->slots[task].option);
}

/* The place of the last of so many neighbours, as far as there are any. */
static int32_t place_past(pv_mover *mover, int32_t place, int32_t direction, int32_t resource, int32_t count) {
  for (int32_t next = 0; count > 0 && (next = neighbour(mover, place, direction, resource)) != NOWHERE; count--)
    place = next;
  return place;
}

static bool pass_neighbours(pv_mover *mover, int32_t task) {
  int32_t place = mover->decoder->places[task];
  int32_t target =
      place_past(mover, place, either_way(mover), resource_of(mover, option_of(mover, task)), a_few(mover));
  if (target != place)
    carry(mover, place, target);
  return target != place;
}

/* The task and those of its family that follow it on a resource pass whole runs of other families. */
static bool move_batch(pv_mover *mover, int32_t task) {
  const int32_t *order = mover->decoder->order;
  int32_t place = mover->decoder->places[task];
  int32_t direction = either_way(mover);
  int32_t resource = resource_of(mover, option_of(mover, task));
  int32_t next = neighbour(mover, place, direction, resource);
  for (int32_t size = 1;
       size < LARGEST_BATCH && next != NOWHERE && family_of(mover, order[next]) == family_of(mover, task); size++) {
    mover->moving_in[order[next]] = mover->move;
    next = neighbour(mover, next, direction, resource);
  }
  int32_t target = next;
  for (int32_t runs = a_few(mover), left = 2 * LARGEST_BATCH; next != NOWHERE && runs > 0 && left > 0; left--) {
    next = neighbour(mover, target = next, direction, resource);
    runs -= next != NOWHERE && family_of(mover, order[next]) != family_of(mover, order[target]);
  }
  if (target != NOWHERE)
    carry(mover, place, target);
  return target != NOWHERE;
}

/* In any option, the task goes next to one of its family. */
static bool join_family(pv_mover *mover, int32_t task) {
  pv_decoder *decoder = mover->decoder;
  int32_t option = one_in(mover, 2) ? other_option(mover, task) : decoder->slots[task].option;
  int32_t resource = resource_of(mover, &decoder->load->options.at[option]);
  int32_t place = decoder->places[task];
  int32_t direction = either_way(mover);
  for (int32_t passed = place, left = 2 * LARGEST_BATCH; left > 0; left--) {
    int32_t next = neighbour(mover, passed, direction, resource);
    if (next == NOWHERE)
      return false;
    if (family_of(mover, decoder->order[next]) == family_of(mover, task)) {
      bool stays = passed == place && option == decoder->slots[task].option;
      carry(mover, place, stays || one_in(mover, 3) ? next : passed);
      wish_option(mover, task, option);
      return true;
    }
    passed = next;
  }
  return false;
}

static bool change_option(pv_mover *mover, int32_t task) {
  pv_decoder *decoder = mover->decoder;
  int32_t option = other_option(mover, task);
  if (option == decoder->slots[task].option)
    return pass_neighbours(mover, task);
  int32_t place = decoder->places[task];
  int32_t resource = resource_of(mover, &decoder->load->options.at[option]);
  int32_t count = decoder->slots[task].present ? a_few(mover) - 1 : (1 << a_few(mover)) / 2 - 1;
  carry(mover, place, place_past(mover, place, either_way(mover), resource, count));
  wish_option(mover, task, option);
  return true;
}

/* The task takes a neighbour's place on a resource, and the neighbour takes its place, in some other option. */
static bool exchange(pv_mover *mover, int32_t task) {
  pv_decoder *decoder = mover->decoder;
  int32_t option = other_option(mover, task);
  int32_t resource = one_in(mover, 8) ? NOWHERE : resource_of(mover, &decoder->load->options.at[option]);
  int32_t place = decoder->places[task];
  int32_t target = place_past(mover, place, either_way(mover), resource, a_few(mover));
  if (target == place)
    return false;
  int32_t other = decoder->order[target];
  carry(mover, place, target);
  wish_option(mover, task, option);
  wish_option(mover, other,
              decoder->slots[other].present && one_in(mover, 2) ? PV_BEST_OPTION : other_option(mover, other));
  return true;
}

/* Every task of the job goes the same number of places, and a late job mostly goes earlier. */
static bool shift_job(pv_mover *mover, int32_t task) {
  pv_decoder *decoder = mover->decoder;
  int32_t first = decoder->places[task];
  int32_t last = first;
  int32_t size = 0;
  bool is_late = false;
  for (int32_t t = task; size == 0 || t != task; t = mover->next_in_job[t]) {
    if (++size > LARGEST_JOB)
      return pass_neighbours(mover, task);
    mover->moving_in[t] = mover->move;
    first = (int32_t)pv_least(first, decoder->places[t]);
    last = (int32_t)pv_most(last, decoder->places[t]);
    is_late |= decoder->slots[t].end > pv_least(decoder->load->chores[t].due, decoder->load->chores[t].deadline);
  }
  int32_t distance = 1 + pv_random_below(&mover->random, (int32_t)pv_least(decoder->load->count, 16 << a_few(mover)));
  int32_t shift = one_in(mover, is_late ? 3 : 2) ? distance : -distance;
  int32_t from = (int32_t)pv_most(0, first + pv_least(shift, 0));
  int32_t to = (int32_t)pv_least(decoder->load->count - 1, last + pv_most(shift, 0));
  pv_begin_trial(decoder, from, to);
  const int32_t *former = decoder->former_order;
  bool chooses = !one_in(mover, 4);
  for (int32_t place = from, own = 0, other = 0, count = to - from + 1; place <= to; place++) {
    while (own < count && !is_moving(mover, former[own]))
      own++;
    while (other < count && is_moving(mover, former[other]))
      other++;
    bool is_own = other == count || (own < count && own + shift < other);
    int32_t next = decoder->order[place] = former[is_own ? own++ : other++];
    if (is_own && chooses && decoder->slots[next].present)
      wish_option(mover, next, PV_BEST_OPTION);
  }
  return true;
}

/* Holds a task back to mend a loose arc, or lets one go that is held. */
static bool change_hold(pv_mover *mover, int32_t task) {
  pv_decoder *decoder = mover->decoder;
  const pv_workload *load = decoder->load;
  if (load->loose.count == 0)
    return pass_neighbours(mover, task);
  const pv_arc *arc = &load->loose.at[pv_random_below(&mover->random, load->loose.count)];
  int64_t excess = pv_arc_excess(arc, decoder->slots);
  pv_wish wish = decoder->wishes[arc->to];
  if (excess == 0 && wish.hold == 0)
    return false;
  wish.hold = excess > 0 ? pv_least(decoder->slots[arc->to].start + excess, load->model->horizon)
                         : pv_most(0, wish.hold - (INT64_C(1) << 2 * (a_few(mover) - 1)));
  pv_begin_trial(decoder, decoder->places[arc->to], decoder->places[arc->to]);
  pv_make_wish(decoder, arc->to, wish);
  return true;
}

/* The task goes back to its anchor's option and time. */
static bool go_home(pv_mover *mover, int32_t task) {
  pv_decoder *decoder = mover->decoder;
  const pv_booking *anchor = &decoder->anchors[task];
  int32_t place = decoder->places[task];
  int32_t direction = anchor->start > decoder->slots[task].start ? 1 : -1;
  int32_t option = anchor->option >= 0 ? anchor->option : decoder->slots[task].option;
  int32_t resource = resource_of(mover, &decoder->load->options.at[option]);
  int32_t target = place;
  for (int32_t next = 0; anchor->present && (next = neighbour(mover, target, direction, resource)) != NOWHERE;) {
    const pv_booking *other = &decoder->slots[decoder->order[next]];
    if (direction > 0 ? other->start >= anchor->start : other->end <= anchor->start)
      break;
    target = next;
  }
  carry(mover, place, target);
  pv_make_wish(decoder, task, (pv_wish){pv_most(0, anchor->start), option});
  return true;
}

/* Those that a move has carried no longer wait for their anchors. */
static void let_go(pv_mover *mover) {
  pv_decoder *decoder = mover->decoder;
  for (int32_t place = decoder->from; place <= decoder->to; place++) {
    int32_t task = decoder->order[place];
    if (is_moving(mover, task) && decoder->wishes[task].hold > 0)
      pv_make_wish(decoder, task, (pv_wish){0, decoder->wishes[task].option});
  }
}

bool pv_propose_anchored_move(pv_mover *mover, int32_t place) {
  pv_decoder *decoder = mover->decoder;
  int32_t task = decoder->order[place];
  if (!one_in(mover, 4)) {
    bool is_proposed = pv_propose_move(mover, place);
    if (is_proposed && one_in(mover, 2))
      let_go(mover);
    return is_proposed;
  }
  mover->moving_in[task] = ++mover->move;
  if (pv_is_astray(&decoder->anchors[task], &decoder->slots[task]) && !one_in(mover, 4))
    return go_home(mover, task);
  pv_begin_trial(decoder, place, place);
  let_go(mover);
  return true;
}

bool pv_propose_move(pv_mover *mover, int32_t place) {
  static move *const moves[] = {pass_neighbours, pass_neighbours, move_batch, join_family, join_family,
                                change_option,   change_option,   exchange,   shift_job,   change_hold};
  int32_t task = mover->decoder->order[place];
  mover->moving_in[task] = ++mover->move;
  mover->decoder->steps += 8;
  return moves[pv_random_below(&mover->random, sizeof moves / sizeof *moves)](mover, task);
}
