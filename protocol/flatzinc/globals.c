/* The global constraints that the solver library hands over whole. Each means what the problem language's operator of
 * that name does, but that a matrix comes row after row, and that a further argument says where numbering starts. */
#include "engine/model/language/typing.h"
#include "protocol/flatzinc/builtins.h"

/* The array, numbered from 0 instead of `base`. */
static pv_flat_node from_zero(const pv_flat_call *call, pv_flat_node array, pv_flat_node base) {
  if (base->value == 0)
    return array;
  pv_flat_node *items = pv_flat_list(call, array->count);
  for (int32_t i = 0; i < array->count; i++)
    items[i] = PV_FLAT(call, PV_FLAT_sub, array->items[i], base);
  return pv_flat_gather_array(call, items, array->count);
}

/* Of the second argument. */
static pv_flat_node rows_of(const pv_flat_call *call, int32_t width) {
  pv_flat_node cells = call->nodes[1];
  if (width == 0 || cells->count % width != 0) {
    pv_blame(call->fault, 1, "in %s, %d values do not make rows of %d", call->name, cells->count, width);
    return NULL;
  }
  int32_t count = cells->count / width;
  pv_flat_node *rows = pv_flat_list(call, count);
  for (int32_t i = 0; i < count; i++)
    rows[i] = pv_flat_array(call, cells->items + (ptrdiff_t)i * width, width);
  return pv_flat_gather_array(call, rows, count);
}

static pv_flat_node table(const pv_flat_call *call) {
  return PV_FLAT(call, PV_FLAT_table, call->nodes[0], rows_of(call, call->nodes[0]->count));
}

static pv_flat_node regular(const pv_flat_call *call) {
  return PV_FLAT(call, PV_FLAT_regular, call->nodes[0], rows_of(call, 3), call->nodes[2], call->nodes[3]);
}

static pv_flat_node tour(const pv_flat_call *call) {
  return PV_FLAT(call, call->op, from_zero(call, call->nodes[0], call->nodes[1]));
}

/* Each array is followed by its own first index, from which the other's values count. */
static pv_flat_node inverse(const pv_flat_call *call) {
  return PV_FLAT(call, PV_FLAT_inverse, from_zero(call, call->nodes[0], call->nodes[3]),
                 from_zero(call, call->nodes[2], call->nodes[1]));
}

static pv_flat_node bin_packing(const pv_flat_call *call) {
  return PV_FLAT(call, PV_FLAT_bin_packing, call->nodes[0], from_zero(call, call->nodes[1], call->nodes[3]),
                 call->nodes[2]);
}

const pv_flat_builtin pv_flat_globals[] = {
    {"proviso_all_different", "I", pv_flat_test, PV_FLAT_all_different, false},
    {"proviso_all_different_except_0", "I", pv_flat_test, PV_FLAT_all_different_except_0, false},
    {"proviso_all_equal", "I", pv_flat_test, PV_FLAT_all_equal, false},
    {"proviso_increasing", "I", pv_flat_test, PV_FLAT_increasing, false},
    {"proviso_lex_le", "II", pv_flat_test, PV_FLAT_lex_le, false},
    {"proviso_lex_lt", "II", pv_flat_test, PV_FLAT_lex_lt, false},
    {"proviso_global_cardinality", "IKI", pv_flat_test, PV_FLAT_global_cardinality, false},
    {"proviso_table", "IK", table, PV_FLAT_table, false},
    {"proviso_regular", "IKkK", regular, PV_FLAT_regular, false},
    {"proviso_circuit", "Ik", tour, PV_FLAT_circuit, false},
    {"proviso_subcircuit", "Ik", tour, PV_FLAT_subcircuit, false},
    {"proviso_inverse", "IkIk", inverse, PV_FLAT_inverse, false},
    {"proviso_bin_packing", "IIIk", bin_packing, PV_FLAT_bin_packing, false},
    {"proviso_no_overlap", "II", pv_flat_test, PV_FLAT_no_overlap, false},
    {"proviso_cumulative", "IIIi", pv_flat_test, PV_FLAT_cumulative, false},
    {"proviso_no_overlap_2d", "IIII", pv_flat_test, PV_FLAT_no_overlap_2d, false},
    {"proviso_count", "Iii", pv_flat_function, PV_FLAT_count, false},
    {"proviso_nvalue", "Ii", pv_flat_function, PV_FLAT_nvalue, false},
    {0},
};
