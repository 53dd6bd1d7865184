/* Formulas that give a set or a size. Cells are tied by clauses, and sizes by the identities between them. */
#include "engine/systems/sets/sets.h"

/* A set in the making. */
typedef struct draft {
  int64_t *values;
  pv_var *cells;
  int32_t count, required;
} draft;

static draft new_draft(pv_space *space, int32_t room) {
  return (draft){pv_scratch(space, (size_t)room, sizeof(int64_t)), pv_scratch(space, (size_t)room, sizeof(pv_var)), 0,
                 0};
}

static void add_member(pv_space *space, draft *set, int64_t value, pv_literal member) {
  if (pv_is_refuted(space, member))
    return;
  set->required += pv_holds(space, member);
  set->values[set->count] = value;
  set->cells[set->count++] = pv_holds(space, member) ? pv_constant(1) : pv_as_int(space, member);
}

/* `size` is NULL unless there is a variable for it already. */
static pv_set finish(pv_space *space, draft made, const pv_var *size) {
  pv_set set = {made.values, made.cells, made.count, size ? *size : pv_constant(made.count)};
  if (!size && made.required == made.count)
    return set;
  if (!size)
    set.size = pv_new_int(space, made.required, made.count);
  pv_sets_post_size(space, set, NULL);
  return set;
}

pv_set pv_sets_gather(pv_space *space, const pv_set_entry *entries, int32_t count) {
  draft set = new_draft(space, count);
  pv_literal *literals = pv_scratch(space, (size_t)count + 1, sizeof *literals);
  for (int32_t first = 0, end = 0; first < count; first = end) {
    end = pv_sets_end_of_value(entries, count, first);
    for (int32_t i = first; i < end; i++)
      literals[i - first] = pv_is_true(entries[i].cell);
    add_member(space, &set, entries[first].value, pv_sets_any(space, literals, end - first));
  }
  return finish(space, set, NULL);
}

void pv_sets_post_total(pv_space *space, const pv_set *parts, int32_t count, pv_comparison comparison, pv_var whole,
                        pv_literal condition) {
  pv_term *terms = pv_scratch(space, (size_t)count + 1, sizeof *terms);
  for (int32_t i = 0; i < count; i++)
    terms[i] = (pv_term){-1, parts[i].size};
  terms[count] = (pv_term){1, whole};
  pv_post_linear(space, terms, count + 1, comparison, 0, condition, PV_CONSISTENCY_BOUNDS);
}

static pv_set unite(pv_space *space, const pv_set *parts, int32_t count) {
  int32_t entry_count = 0;
  const pv_set_entry *entries = pv_sets_entries(space, parts, count, &entry_count);
  pv_set whole = pv_sets_gather(space, entries, entry_count);
  for (int32_t i = 0; i < count; i++)
    pv_post_difference(space, parts[i].size, whole.size, PV_TRUE);
  pv_sets_post_total(space, parts, count, PV_AT_MOST, whole.size, PV_TRUE);
  return whole;
}

static pv_var size_of_pair(pv_space *space, int code, pv_set a, pv_set b) {
  int32_t total = 0;
  pv_overlap region = {.outside_left = code == PV_SETS_UNION,
                       .outside_right = code == PV_SETS_UNION || code == PV_SETS_DIFFERENCE};
  pv_var size = pv_sets_overlap(space, a, b, region, &total);
  return code == PV_SETS_UNION ? pv_shift(pv_negate(size), total) : size;
}

static pv_literal exactly_one(pv_space *space, pv_var left, pv_var right) {
  if (pv_same(space, left, right))
    return PV_FALSE;
  if (pv_is_fixed(space, left))
    return pv_sets_is(right, pv_min(space, left) == 0);
  if (pv_is_fixed(space, right))
    return pv_sets_is(left, pv_min(space, right) == 0);
  pv_literal one = pv_new_bool(space);
  for (int a = 0; a < 2; a++)
    for (int b = 0; b < 2; b++)
      pv_post_clause(space, (pv_literal[]){pv_sets_is(left, !a), pv_sets_is(right, !b), a != b ? one : pv_not(one)}, 3);
  return one;
}

static pv_literal combine_cells(pv_space *space, int code, pv_var left, pv_var right) {
  if (code == PV_SETS_SYMMETRIC_DIFFERENCE)
    return exactly_one(space, left, right);
  if (code == PV_SETS_UNION)
    return pv_sets_any(space, (pv_literal[3]){pv_is_true(left), pv_is_true(right)}, 2);
  return pv_sets_both(space, pv_is_true(left), pv_sets_is(right, code == PV_SETS_INTERSECT));
}

static pv_set combine(pv_space *space, int code, pv_set a, pv_set b) {
  int32_t count = 0;
  const pv_cell_pair *pairs = pv_sets_pair_up(space, a, b, &count);
  draft made = new_draft(space, count);
  for (int32_t i = 0; i < count; i++)
    add_member(space, &made, pairs[i].value, combine_cells(space, code, pairs[i].left, pairs[i].right));
  if (made.required == made.count)
    return finish(space, made, NULL);
  pv_var size = size_of_pair(space, code, a, b);
  if (code != PV_SETS_SYMMETRIC_DIFFERENCE)
    return finish(space, made, &size);
  pv_set set = finish(space, made, NULL);
  pv_post_linear(space, (pv_term[]){{1, set.size}, {2, size}, {-1, a.size}, {-1, b.size}}, 4, PV_EQUAL, 0, PV_TRUE,
                 PV_CONSISTENCY_BOUNDS);
  return set;
}

static void choose_size(pv_space *space, const pv_set *items, int32_t count, pv_var index, pv_var size) {
  int64_t least = pv_min(space, index) < 0 || pv_max(space, index) >= count ? 0 : INT32_MAX;
  int64_t most = 0;
  for (int32_t i = 0; i < count; i++) {
    if (!pv_contains(space, index, i))
      continue;
    least = pv_min(space, items[i].size) < least ? pv_min(space, items[i].size) : least;
    most = pv_max(space, items[i].size) > most ? pv_max(space, items[i].size) : most;
    pv_post_linear(space, (pv_term[]){{1, size}, {-1, items[i].size}}, 2, PV_EQUAL, 0, pv_equals(space, index, i),
                   PV_CONSISTENCY_BOUNDS);
  }
  pv_set_min(space, size, least, PV_UNEXPLAINED);
  pv_set_max(space, size, most, PV_UNEXPLAINED);
}

/* A value is in the result where the index is in the set of the items that have that value. So the cost is that of the
 * items' own cells, and an index out of range gives the empty set. */
static pv_set choose(pv_space *space, const pv_set *items, int32_t count, pv_var index) {
  if (pv_is_fixed(space, index) && pv_min(space, index) >= 0 && pv_min(space, index) < count)
    return items[pv_min(space, index)];
  int32_t entry_count = 0;
  const pv_set_entry *entries = pv_sets_entries(space, items, count, &entry_count);
  draft made = new_draft(space, entry_count);
  draft holders = new_draft(space, count);
  for (int32_t first = 0, end = 0; first < entry_count; first = end) {
    end = pv_sets_end_of_value(entries, entry_count, first);
    for (int32_t i = first; i < end; i++) {
      holders.values[i - first] = entries[i].owner;
      holders.cells[i - first] = entries[i].cell;
    }
    pv_literal member = pv_new_bool(space);
    pv_sets_post_membership(space, index, (pv_set){holders.values, holders.cells, end - first, pv_constant(0)}, member);
    add_member(space, &made, entries[first].value, member);
  }
  pv_set set = finish(space, made, NULL);
  choose_size(space, items, count, index, set.size);
  return set;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the depth of expressions */
pv_set *pv_sets_build_each(pv_set_builder *builder, const pv_formula *items, int32_t count, pv_literal *defined) {
  pv_set *sets = pv_scratch(builder->space, (size_t)count, sizeof *sets);
  for (int32_t i = 0; i < count; i++)
    sets[i] = pv_sets_build(builder, &items[i], defined);
  return sets;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the depth of expressions */
static pv_set build_conditional(pv_set_builder *builder, const pv_formula *operands, pv_literal *defined) {
  pv_space *space = builder->space;
  pv_set branches[2];
  for (int taken = 0; taken < 2; taken++) {
    pv_literal own = PV_TRUE;
    branches[taken] = pv_sets_build(builder, &operands[2 - taken], &own);
    pv_literal spoilt = pv_sets_both(space, pv_sets_is(operands[0].variable, taken), pv_not(own));
    *defined = pv_sets_both(space, *defined, pv_not(spoilt));
  }
  return choose(space, branches, 2, operands[0].variable);
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the depth of expressions */
static pv_set build_element(pv_set_builder *builder, const pv_formula *array, pv_var index, pv_literal *defined) {
  pv_space *space = builder->space;
  const pv_set *items = pv_sets_build_each(builder, array->items, array->count, defined);
  pv_literal in_range = pv_sets_both(space, pv_at_least(index, 0), pv_at_most(index, array->count - 1));
  *defined = pv_sets_both(space, *defined, in_range);
  return choose(space, items, array->count, index);
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the depth of expressions */
pv_set pv_sets_build(pv_set_builder *builder, const pv_formula *formula, pv_literal *defined) {
  pv_space *space = builder->space;
  if (!formula->operation)
    return pv_sets_view(space, formula->variable);
  int code = formula->operation->code;
  const pv_formula *operands = formula->items;
  if (code == PV_SETS_ARRAY)
    return pv_sets_of_integers(builder, operands[0].items, operands[0].count);
  if (code == PV_SETS_IF)
    return build_conditional(builder, operands, defined);
  if (code == PV_SETS_ELEMENT)
    return build_element(builder, &operands[0], operands[1].variable, defined);
  const pv_set *sets = pv_sets_build_each(builder, operands, formula->count, defined);
  if (code == PV_SETS_UNION && formula->count > 2)
    return unite(space, sets, formula->count);
  pv_set result = sets[0];
  for (int32_t i = 1; i < formula->count; i++)
    result = combine(space, code, result, sets[i]);
  return result;
}

static pv_var size_of(pv_set_builder *builder, const pv_formula *formula, pv_literal *defined) {
  int code = formula->operation && formula->count == 2 ? formula->operation->code : PV_SETS_ARRAY;
  if (code != PV_SETS_INTERSECT && code != PV_SETS_UNION && code != PV_SETS_DIFFERENCE)
    return pv_sets_build(builder, formula, defined).size;
  const pv_set *sets = pv_sets_build_each(builder, formula->items, 2, defined);
  return size_of_pair(builder->space, code, sets[0], sets[1]);
}

pv_var pv_sets_compute(pv_space *space, const pv_formula *formula, pv_literal *defined) {
  if (!formula->operation)
    return formula->variable;
  bool is_size = formula->operation->code == PV_SETS_CARD;
  pv_set_builder builder = pv_sets_begin(space, formula, is_size ? PV_MOST_NARROW_VALUES : PV_LARGEST_UNIVERSE);
  if (is_size)
    return size_of(&builder, &formula->items[0], defined);
  if (!builder.wide)
    return pv_sets_new_variable(space, pv_sets_build(&builder, formula, defined));
  /* A stand-in means nothing outside its formula. */
  pv_fail_at_limit(space);
  return pv_sets_new_variable(space, (pv_set){.size = pv_constant(0)});
}
