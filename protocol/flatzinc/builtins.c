#include "protocol/flatzinc/builtins.h"

#include "engine/support/integers.h"

static bool are_made(const pv_flat_node *nodes, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    if (!nodes[i])
      return false;
  return true;
}

pv_flat_node pv_flat_apply(const pv_flat_call *call, pv_flat_operator op, const pv_flat_node *operands, int32_t count) {
  return are_made(operands, count) ? pv_make_call(call->model, pv_flat_operator_of(op), operands, count, call->fault)
                                   : NULL;
}

pv_flat_node pv_flat_array(const pv_flat_call *call, const pv_flat_node *items, int32_t count) {
  return are_made(items, count) ? pv_make_array(call->model, items, count, call->fault) : NULL;
}

pv_flat_node *pv_flat_list(const pv_flat_call *call, int64_t count) {
  return pv_allocate(&call->model->memory, (size_t)pv_most(count, 1), sizeof(pv_flat_node));
}

pv_flat_node pv_flat_gather(const pv_flat_call *call, pv_flat_operator op, pv_flat_node *list, int32_t count) {
  pv_flat_node node = pv_flat_apply(call, op, list, count);
  pv_release(&call->model->memory, (void *)list);
  return node;
}

pv_flat_node pv_flat_gather_array(const pv_flat_call *call, pv_flat_node *list, int32_t count) {
  pv_flat_node node = pv_flat_array(call, list, count);
  pv_release(&call->model->memory, (void *)list);
  return node;
}

pv_flat_node pv_flat_test(const pv_flat_call *call) {
  return pv_flat_apply(call, call->op, call->nodes, call->count);
}

pv_flat_node pv_flat_function(const pv_flat_call *call) {
  int32_t last = call->count - 1;
  return PV_FLAT(call, PV_FLAT_eq, call->nodes[last], pv_flat_apply(call, call->op, call->nodes, last));
}

pv_flat_node pv_flat_element(const pv_flat_call *call) {
  pv_flat_node index = call->nodes[0];
  pv_flat_node array = call->nodes[1];
  if (index->high < 1 || index->low > array->count || array->count == 0)
    return pv_make_boolean(call->model, false);
  pv_flat_node one = pv_flat_integer(call, 1);
  pv_flat_node item = PV_FLAT(call, PV_FLAT_element, array, PV_FLAT(call, PV_FLAT_sub, index, one));
  pv_flat_node equality = PV_FLAT(call, PV_FLAT_eq, call->nodes[2], item);
  if (!array->booleans || (index->low >= 1 && index->high <= array->count))
    return equality;
  /* Out of range, an item of Booleans is false, not undefined. */
  return PV_FLAT(call, PV_FLAT_and, PV_FLAT(call, PV_FLAT_le, one, index),
                 PV_FLAT(call, PV_FLAT_le, index, pv_flat_integer(call, array->count)), equality);
}
