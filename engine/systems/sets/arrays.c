/* An array of integers as a set, with a cell for each value of its items.
 *
 * An item may have too many values for that. But a formula cannot tell apart the values that only such wide items can
 * take, except by whether they are equal. So each wide item brings one stand-in, a value beyond all integers, which
 * stands for the item's value where that is neither named elsewhere in the formula nor an earlier wide item's. */
#include "engine/systems/sets/sets.h"

typedef struct survey {
  const pv_space *space;
  int64_t most_values;
  size_t items, wide, named;
  int64_t *values; /* NULL while counting */
} survey;

static void survey_item(survey *job, pv_var x) {
  int64_t size = pv_size(job->space, x);
  job->items++;
  if (size > job->most_values)
    job->wide++;
  else if (!job->values)
    job->named += (size_t)size;
  else
    PV_EACH_VALUE (job->space, x, value)
      job->values[job->named++] = value;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the depth of expressions */
static void survey_formula(survey *job, const pv_formula *formula) {
  if (formula->operation && formula->operation->code == PV_SETS_ARRAY) {
    for (int32_t i = 0; i < formula->items[0].count; i++)
      survey_item(job, formula->items[0].items[i].variable);
  } else if (!formula->operation && formula->sort == PV_SORT_OWN) {
    pv_set set = pv_sets_view(job->space, formula->variable);
    for (int32_t i = 0; job->values && i < set.count; i++)
      job->values[job->named + (size_t)i] = set.values[i];
    job->named += (size_t)set.count;
  } else {
    for (int32_t i = 0; i < formula->count; i++)
      survey_formula(job, &formula->items[i]);
  }
}

pv_set_builder pv_sets_begin(pv_space *space, const pv_formula *formula, int64_t most_values) {
  pv_set_builder builder = {.space = space, .most_values = most_values};
  survey counted = {.space = space, .most_values = most_values};
  survey_formula(&counted, formula);
  if (counted.wide == 0)
    return builder;
  survey listed = {space, most_values, .values = pv_scratch(space, counted.named + 1, sizeof(int64_t))};
  survey_formula(&listed, formula);
  int32_t count = pv_sets_sort(listed.values, listed.named);
  pv_var *cells = pv_scratch(space, (size_t)count, sizeof *cells);
  for (int32_t i = 0; i < count; i++)
    cells[i] = pv_constant(1);
  builder.named = (pv_set){listed.values, cells, count, pv_constant(count)};
  builder.wide = pv_scratch(space, counted.items + 1, sizeof *builder.wide); /* one more for the integer of `in` */
  return builder;
}

static bool is_named(const pv_set_builder *builder, pv_var x) {
  if (pv_size(builder->space, x) > builder->most_values)
    return false;
  PV_EACH_VALUE (builder->space, x, value) {
    int32_t i = pv_sets_position(builder->named.values, builder->named.count, value);
    if (i == builder->named.count || builder->named.values[i] != value)
      return false;
  }
  return true;
}

static pv_var cell_for(pv_space *space, pv_var x, int64_t value) {
  return pv_is_fixed(space, x) ? pv_constant(1) : pv_as_int(space, pv_equals(space, x, value));
}

static pv_set narrow_singleton(pv_space *space, pv_var x) {
  size_t room = (size_t)pv_size(space, x);
  int64_t *values = pv_scratch(space, room, sizeof *values);
  pv_var *cells = pv_scratch(space, room, sizeof *cells);
  int32_t count = 0;
  PV_EACH_VALUE (space, x, value) {
    values[count] = value;
    cells[count++] = cell_for(space, x, value);
  }
  return (pv_set){values, cells, count, pv_constant(1)};
}

static pv_set wide_singleton(pv_set_builder *builder, pv_var x) {
  pv_space *space = builder->space;
  int32_t earlier = builder->wide_count++;
  size_t room = (size_t)builder->named.count + (size_t)earlier + 1;
  int64_t *values = pv_scratch(space, room, sizeof *values);
  pv_var *cells = pv_scratch(space, room, sizeof *cells);
  pv_literal *known = pv_scratch(space, (size_t)earlier + 2, sizeof *known);
  int32_t count = 0;
  for (int32_t i = 0; i < builder->named.count; i++)
    if (pv_contains(space, x, builder->named.values[i])) {
      values[count] = builder->named.values[i];
      cells[count++] = cell_for(space, x, builder->named.values[i]);
    }
  for (int32_t i = 0; i < earlier; i++) {
    known[i] = pv_new_bool(space);
    const pv_term difference[] = {{1, x}, {-1, builder->wide[i].x}};
    pv_post_linear(space, difference, 2, PV_EQUAL, 0, known[i], PV_CONSISTENCY_BOUNDS);
    pv_post_linear(space, difference, 2, PV_UNEQUAL, 0, pv_not(known[i]), PV_CONSISTENCY_BOUNDS);
    values[count] = PV_MAX_VALUE + 1 + i;
    cells[count++] = pv_as_int(space, pv_sets_both(space, known[i], builder->wide[i].is_new));
  }
  known[earlier] = pv_new_bool(space);
  pv_sets_post_membership(space, x, builder->named, known[earlier]);
  builder->wide[earlier] = (pv_wide_item){x, pv_not(pv_sets_any(space, known, earlier + 1))};
  values[count] = PV_MAX_VALUE + 1 + earlier;
  cells[count++] = pv_as_int(space, builder->wide[earlier].is_new);
  return (pv_set){values, cells, count, pv_constant(1)};
}

pv_set pv_sets_of_integers(pv_set_builder *builder, const pv_formula *items, int32_t count) {
  pv_space *space = builder->space;
  pv_set *singletons = pv_scratch(space, (size_t)count, sizeof *singletons);
  for (int32_t i = 0; i < count; i++)
    singletons[i] = !builder->wide || is_named(builder, items[i].variable) ? narrow_singleton(space, items[i].variable)
                                                                           : wide_singleton(builder, items[i].variable);
  int32_t entry_count = 0;
  const pv_set_entry *entries = pv_sets_entries(space, singletons, count, &entry_count);
  pv_set set = pv_sets_gather(space, entries, entry_count);
  pv_set_min(space, set.size, count > 0, PV_UNEXPLAINED);
  pv_set_max(space, set.size, count, PV_UNEXPLAINED);
  return set;
}
