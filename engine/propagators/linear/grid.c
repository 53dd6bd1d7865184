/* Domain consistency for an equation of three terms in which each value of one fixes the other two, as a place in a
 * matrix fixes its row and column. Each of those two is then an element of constants. */
#include "engine/propagators/arithmetic.h"
#include "engine/propagators/linear/sum.h"

/* Every place from the least to the greatest costs memory, even one that no pair of values reaches. */
enum { MOST_CELLS = 1 << 16, MOST_CELLS_PER_PAIR = 64 };

/* `found` has a row of values for each of the two terms, by the place's distance from its minimum.
 * Returns false if some place is reached twice. */
static bool find_cells(const pv_space *space, const pv_sum *sum, const pv_term *terms, pv_var *found, bool *reached) {
  pv_var place = terms[0].variable;
  int64_t width = pv_span(space, place) + 1;
  PV_EACH_VALUE (space, terms[1].variable, x)
    PV_EACH_VALUE (space, terms[2].variable, y) {
      pv_int128 value = sum->constant - (pv_int128)terms[1].coefficient * x - (pv_int128)terms[2].coefficient * y;
      if (value < pv_min(space, place) || value > pv_max(space, place))
        continue;
      int64_t cell = (int64_t)value - pv_min(space, place);
      if (reached[cell])
        return false;
      reached[cell] = true;
      found[cell] = pv_constant(x);
      found[width + cell] = pv_constant(y);
    }
  return true;
}

static bool post_around(pv_space *space, const pv_sum *sum, const pv_term *terms) {
  pv_var place = terms[0].variable;
  pv_int128 pairs = (pv_int128)pv_size(space, terms[1].variable) * pv_size(space, terms[2].variable);
  if (terms[0].coefficient != 1 || pairs > MOST_CELLS ||
      pv_span(space, place) >= pv_least128(MOST_CELLS, MOST_CELLS_PER_PAIR * pairs))
    return false;
  int32_t width = (int32_t)pv_span(space, place) + 1;
  pv_should_stop(space, width + (int64_t)pairs);
  pv_var *found = pv_scratch(space, 2 * (size_t)width, sizeof *found);
  bool *reached = pv_scratch(space, (size_t)width, sizeof *reached);
  for (int32_t cell = 0; cell < width; cell++) {
    reached[cell] = false;
    found[cell] = pv_constant(pv_min(space, terms[1].variable));
    found[width + cell] = pv_constant(pv_min(space, terms[2].variable));
  }
  if (!find_cells(space, sum, terms, found, reached))
    return false;
  pv_var index = pv_shift(place, -pv_min(space, place));
  for (int32_t first = 0, end = 0; first < width; first = ++end) {
    while (end < width && !reached[end])
      end++;
    if (!pv_remove_range(space, index, first, end - 1, PV_UNEXPLAINED))
      return true;
  }
  pv_post_element(space, found, width, index, terms[1].variable, PV_CONSISTENCY_DOMAIN);
  pv_post_element(space, found + width, width, index, terms[2].variable, PV_CONSISTENCY_DOMAIN);
  return true;
}

bool pv_post_sum_as_grid(pv_space *space, const pv_sum *sum) {
  if (sum->count != 3 || !pv_at_root(space) || !pv_is_given(space, sum->condition))
    return false;
  int32_t widest = 0;
  for (int32_t i = 1; i < 3; i++)
    if (pv_span(space, sum->terms[i].variable) > pv_span(space, sum->terms[widest].variable))
      widest = i;
  return post_around(space, sum,
                     (pv_term[]){sum->terms[widest], sum->terms[(widest + 1) % 3], sum->terms[(widest + 2) % 3]});
}
