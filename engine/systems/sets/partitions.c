/* Where a problem requires that a union equals some set, and elsewhere that its parts are disjoint, their sizes add up
 * to that set's. */
#include "engine/systems/sets/sets.h"

/* Steps of the search for such unions, past which the rest go without. */
enum { MOST_STEPS = 10000000 };

typedef struct search {
  pv_space *space;
  int64_t *mentions; /* ascending: a variable's index in the upper half, and a `disjoint` that has it in the lower */
  int32_t count;
  int64_t steps;
} search;

static bool is_a(const pv_formula *formula, int code) {
  return formula->operation && formula->operation->code == code;
}

static int64_t mention(pv_var x, int32_t test) {
  return (int64_t)x.index << 32 | test;
}

static bool are_disjoint(search *job, pv_var x, pv_var y) {
  for (int32_t i = pv_sets_position(job->mentions, job->count, mention(x, 0));
       x.index != y.index && i < job->count && job->mentions[i] >> 32 == x.index && ++job->steps < MOST_STEPS; i++) {
    int64_t wanted = mention(y, (int32_t)(job->mentions[i] & INT32_MAX));
    int32_t found = pv_sets_position(job->mentions, job->count, wanted);
    if (found < job->count && job->mentions[found] == wanted)
      return true;
  }
  return false;
}

/* Counts the variables of nested unions, and lists them if there is a list. False if there is anything else. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by the depth of expressions */
static bool find_parts(const pv_formula *formula, pv_var *parts, int32_t *count) {
  if (!formula->operation && parts)
    parts[*count] = formula->variable;
  *count += !formula->operation;
  bool plain = !formula->operation || is_a(formula, PV_SETS_UNION);
  for (int32_t i = 0; plain && i < formula->count; i++)
    plain = find_parts(&formula->items[i], parts, count);
  return plain;
}

static void try_partition(search *job, const pv_formula *united, const pv_formula *whole) {
  pv_space *space = job->space;
  int32_t count = 0;
  if (!is_a(united, PV_SETS_UNION) || !find_parts(united, NULL, &count))
    return;
  pv_var *parts = pv_scratch(space, (size_t)count, sizeof *parts);
  pv_set *sets = pv_scratch(space, (size_t)count, sizeof *sets);
  count = 0;
  (void)find_parts(united, parts, &count);
  for (int32_t i = 0; i < count; i++) {
    sets[i] = pv_sets_view(space, parts[i]);
    for (int32_t k = 0; k < i; k++)
      if (!are_disjoint(job, parts[k], parts[i]))
        return;
  }
  pv_set_builder builder = pv_sets_begin(space, whole, PV_MOST_NARROW_VALUES);
  pv_literal defined = PV_TRUE; /* it is, since the equation is required */
  pv_sets_post_total(space, sets, count, PV_EQUAL, pv_sets_build(&builder, whole, &defined).size, PV_TRUE);
}

void pv_sets_strengthen(pv_space *space, const pv_formula *tests, int32_t count) {
  size_t room = 0;
  for (int32_t t = 0; t < count; t++)
    room += is_a(&tests[t], PV_SETS_DISJOINT) ? (size_t)tests[t].count : 0;
  search job = {.space = space, .mentions = pv_scratch(space, room, sizeof(int64_t))};
  for (int32_t t = 0; t < count; t++)
    for (int32_t i = 0; is_a(&tests[t], PV_SETS_DISJOINT) && i < tests[t].count; i++)
      if (!tests[t].items[i].operation)
        job.mentions[job.count++] = mention(tests[t].items[i].variable, t);
  job.count = pv_sets_sort(job.mentions, (size_t)job.count);
  for (int32_t t = 0; job.count > 0 && t < count; t++)
    for (int side = 0; is_a(&tests[t], PV_SETS_EQ) && side < 2; side++)
      try_partition(&job, &tests[t].items[side], &tests[t].items[1 - side]);
}
