/* array[index] = element, for an array of constants. Domain-consistent, or on request bounds-consistent on the element.
 * A run is linear in the index's values and the distinct items between the element's bounds. */
#include "engine/propagators/element/constants.h"

#include "engine/kernel/domains.h"

#include <stdlib.h>
#include <string.h>

typedef struct item {
  int64_t value;
  int32_t position;
} item;

/* The items by value follow. After them, for each position, comes the place there of the first with its value. */
typedef struct lookup {
  int32_t count;
  bool holes;
  item sorted[];
} lookup;

/* A reason's note is a number times NOTES, plus one of these. */
enum {
  VALUE_GONE,     /* the number is a place among the sorted items, whose value the element lacks */
  POSITIONS_GONE, /* likewise, but the index lacks all the positions with that value */
  LOWER_GONE,
  HIGHER_GONE,
  NOTES
};

/* Under learning, an array up to this long becomes clauses, which cost nothing for values that stay. */
enum { MOST_CLAUSES = 1024 };

static int32_t *places_of(lookup *array) {
  return (int32_t *)(array->sorted + array->count);
}

/* That the index lacks the positions of the items from `first` on, in steps of `step`, up to a value. */
static void because_gone(pv_space *space, const pv_propagator *self, int32_t first, int step, int64_t last_value) {
  const lookup *array = self->data;
  pv_var index = self->parameters[0];
  int64_t min = pv_min_then(space, index);
  int64_t max = pv_max_then(space, index);
  int64_t below = -1;
  int64_t above = array->count;
  for (int32_t i = first; i >= 0 && i < array->count && step * array->sorted[i].value <= step * last_value; i += step) {
    int32_t position = array->sorted[i].position;
    if (position < min)
      below = pv_most(below, position);
    else if (position > max)
      above = pv_least(above, position);
    else
      pv_because_lacks(space, index, position);
  }
  pv_because(space, pv_at_least(index, below + 1));
  pv_because(space, pv_at_most(index, above - 1));
}

static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  const lookup *array = self->data;
  pv_var element = self->parameters[1];
  int32_t place = (int32_t)(note / NOTES);
  if (note % NOTES == VALUE_GONE)
    pv_because_lacks(space, element, array->sorted[place].value);
  else if (note % NOTES == POSITIONS_GONE)
    because_gone(space, self, place, 1, array->sorted[place].value);
  else if (note % NOTES == LOWER_GONE)
    because_gone(space, self, 0, 1, element.offset - needed.bound - 1);
  else
    because_gone(space, self, array->count - 1, -1, element.offset + needed.bound + 1);
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  lookup *array = self->data;
  const int32_t *places = places_of(array);
  pv_var index = self->parameters[0];
  pv_var element = self->parameters[1];
  int32_t lowest = array->count;
  int32_t highest = -1;
  PV_EACH_VALUE (space, index, position) {
    int32_t place = places[position];
    if (pv_contains(space, element, array->sorted[place].value)) {
      lowest = (int32_t)pv_least(lowest, place);
      highest = (int32_t)pv_most(highest, place);
    } else if (!pv_remove_range(space, index, position, position, pv_later((int64_t)place * NOTES + VALUE_GONE))) {
      return PV_FAILED;
    }
  }
  if (highest < 0 || !pv_set_min(space, element, array->sorted[lowest].value, pv_later(LOWER_GONE)) ||
      !pv_set_max(space, element, array->sorted[highest].value, pv_later(HIGHER_GONE)))
    return PV_FAILED;
  if (lowest == highest || !array->holes)
    return lowest == highest ? PV_ENTAILED : PV_SLEEP;
  size_t width = (size_t)(highest - lowest) + 1;
  bool *supported = memset(pv_scratch(space, width, sizeof *supported), 0, width);
  PV_EACH_VALUE (space, index, position)
    supported[places[position] - lowest] = true;
  for (int32_t place = lowest + 1; place < highest; place++) {
    int64_t value = array->sorted[place].value;
    if (!supported[place - lowest] && value != array->sorted[place - 1].value &&
        !pv_remove(space, element, value, pv_later((int64_t)place * NOTES + POSITIONS_GONE)))
      return PV_FAILED;
  }
  return PV_SLEEP;
}

static void subscribe(pv_space *space, pv_propagator *self) {
  pv_subscribe(space, self, 0, PV_ON_DOMAIN);
}

static const pv_kind lookup_kind = {.name = "constant_element",
                                    .propagate = propagate,
                                    .explain = explain,
                                    .subscribe = subscribe,
                                    .cost = PV_COST_LINEAR,
                                    .idempotent = true};

static int by_value(const void *left, const void *right) {
  const item *a = left;
  const item *b = right;
  return a->value != b->value ? (a->value > b->value) - (a->value < b->value) : a->position - b->position;
}

/* Each position implies its value, and each value one of its positions. */
static void post_clauses(pv_space *space, const item *sorted, int32_t count, pv_var index, pv_var element) {
  pv_literal *clause = pv_scratch(space, (size_t)count + 1, sizeof *clause);
  for (int32_t first = 0, end = 0; first < count; first = end) {
    pv_literal has = pv_equals(space, element, sorted[first].value);
    for (; end < count && sorted[end].value == sorted[first].value; end++) {
      clause[end - first] = pv_equals(space, index, sorted[end].position);
      pv_post_clause(space, (pv_literal[]){pv_not(clause[end - first]), has}, 2);
    }
    clause[end - first] = pv_not(has);
    pv_post_clause(space, clause, end - first + 1);
  }
}

static void post_lookup(pv_space *space, const item *sorted, int32_t count, pv_var index, pv_var element, bool holes) {
  size_t size = sizeof(lookup) + (size_t)count * (sizeof(item) + sizeof(int32_t));
  pv_propagator *self = pv_post(space, &lookup_kind, (pv_var[]){index, element}, 2, size, 0);
  lookup *made = self->data;
  made->count = count;
  made->holes = holes;
  for (int32_t i = 0, first = 0; i < count; i++) {
    made->sorted[i] = sorted[i];
    first = sorted[i].value == sorted[first].value ? first : i;
    places_of(made)[sorted[i].position] = first;
  }
  pv_subscribe(space, self, 1, holes ? PV_ON_DOMAIN : PV_ON_BOUNDS);
}

/* Whether each value has a literal that costs nothing more. */
static bool has_literals(pv_space *space, pv_var x) {
  return pv_max(space, x) - pv_min(space, x) <= 1 || pv_expect_listed_holes(space, x);
}

void pv_post_constant_element(pv_space *space, const pv_var *array, int32_t count, pv_var index, pv_var element,
                              pv_consistency consistency) {
  bool holes = consistency != PV_CONSISTENCY_BOUNDS;
  item *sorted = pv_scratch(space, (size_t)count, sizeof *sorted);
  for (int32_t i = 0; i < count; i++)
    sorted[i] = (item){pv_min(space, array[i]), i};
  qsort(sorted, (size_t)count, sizeof *sorted, by_value);
  pv_confine(space, element, sorted[0].value, sorted[count - 1].value, PV_UNEXPLAINED);
  for (int32_t i = 1; holes && i < count; i++)
    pv_remove_range(space, element, sorted[i - 1].value + 1, sorted[i].value - 1, PV_UNEXPLAINED);
  if (holes && pv_learns(space) && pv_at_root(space) && count <= MOST_CLAUSES && has_literals(space, index) &&
      has_literals(space, element))
    post_clauses(space, sorted, count, index, element);
  else
    post_lookup(space, sorted, count, index, element, holes);
}
