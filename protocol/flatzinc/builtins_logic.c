/* FlatZinc's builtins on Booleans. */
#include "protocol/flatzinc/builtins.h"

static pv_flat_node precedes(const pv_flat_call *call) {
  return PV_FLAT(call, PV_FLAT_and, PV_FLAT(call, PV_FLAT_not, call->nodes[0]), call->nodes[1]);
}

/* It is lowered to one clause, with no variable for the conjunction. */
static pv_flat_node clause(const pv_flat_call *call) {
  pv_flat_node negative = call->nodes[1];
  if (negative->count == 0)
    return PV_FLAT(call, PV_FLAT_or, call->nodes[0]);
  pv_flat_node all = negative->count == 1 ? negative->items[0] : PV_FLAT(call, PV_FLAT_and, negative);
  return PV_FLAT(call, PV_FLAT_or, call->nodes[0], PV_FLAT(call, PV_FLAT_not, all));
}

/* NOLINTNEXTLINE(misc-no-recursion): it halves the count */
static pv_flat_node parity_of(const pv_flat_call *call, const pv_flat_node *items, int32_t count) {
  if (count <= 1)
    return count ? items[0] : pv_make_boolean(call->model, false);
  int32_t half = count / 2;
  return PV_FLAT(call, PV_FLAT_xor, parity_of(call, items, half), parity_of(call, items + half, count - half));
}

static pv_flat_node parity(const pv_flat_call *call) {
  return parity_of(call, call->nodes[0]->items, call->nodes[0]->count);
}

const pv_flat_builtin pv_flat_logic[] = {
    {"bool2int", "bi", pv_flat_test, PV_FLAT_eq, false},
    {"bool_eq", "bb", pv_flat_test, PV_FLAT_iff, false},
    {"bool_ne", "bb", pv_flat_test, PV_FLAT_xor, false},
    {"bool_not", "bb", pv_flat_test, PV_FLAT_xor, false},
    {"bool_le", "bb", pv_flat_test, PV_FLAT_implies, false},
    {"bool_lt", "bb", precedes, PV_FLAT_and, false},
    {"bool_and", "bb", pv_flat_test, PV_FLAT_and, true},
    {"bool_or", "bb", pv_flat_test, PV_FLAT_or, true},
    {"bool_xor", "bb", pv_flat_test, PV_FLAT_xor, true},
    {"bool_clause", "BB", clause, PV_FLAT_or, false},
    {"array_bool_and", "B", pv_flat_test, PV_FLAT_and, true},
    {"array_bool_or", "B", pv_flat_test, PV_FLAT_or, true},
    {"array_bool_xor", "B", parity, PV_FLAT_xor, true},
    {"array_bool_element", "iBb", pv_flat_element, PV_FLAT_element, false},
    {"array_var_bool_element", "iBb", pv_flat_element, PV_FLAT_element, false},
    {0},
};
