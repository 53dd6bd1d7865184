#include "engine/scheduling/disjunctive/theta_tree.h"

#include "engine/support/integers.h"

static const pv_theta_node empty = {0, -4 * PV_MAX_VALUE, 0, -4 * PV_MAX_VALUE};

pv_theta_tree pv_theta_new(pv_space *space, int32_t count) {
  pv_theta_tree tree = {.leaves = 1};
  while (tree.leaves < count)
    tree.leaves *= 2;
  tree.nodes = pv_scratch(space, 2 * (size_t)tree.leaves, sizeof *tree.nodes);
  for (int32_t i = 1; i < 2 * tree.leaves; i++)
    tree.nodes[i] = empty;
  return tree;
}

void pv_theta_set(pv_theta_tree *tree, int32_t leaf, pv_membership membership, int64_t start, int64_t duration) {
  size_t at = (size_t)tree->leaves + (size_t)leaf;
  pv_theta_node *nodes = tree->nodes;
  nodes[at] = empty;
  if (membership == PV_IN_THETA)
    nodes[at] = (pv_theta_node){duration, start + duration, duration, start + duration};
  else if (membership == PV_IN_LAMBDA)
    nodes[at] = (pv_theta_node){0, empty.end, duration, start + duration};
  for (at /= 2; at > 0; at /= 2) {
    const pv_theta_node *left = &nodes[2 * at];
    const pv_theta_node *right = left + 1;
    nodes[at] = (pv_theta_node){
        left->work + right->work, pv_most(right->end, left->end + right->work),
        pv_most(left->work_with_one + right->work, left->work + right->work_with_one),
        pv_most(right->end_with_one, pv_most(left->end + right->work_with_one, left->end_with_one + right->work))};
  }
}

int32_t pv_theta_responsible(const pv_theta_tree *tree) {
  size_t at = 1;
  bool by_work = false;
  while (at < (size_t)tree->leaves) {
    const pv_theta_node *node = &tree->nodes[at];
    const pv_theta_node *left = &tree->nodes[2 * at];
    const pv_theta_node *right = left + 1;
    bool goes_right = true;
    if (by_work)
      goes_right = node->work_with_one == left->work + right->work_with_one;
    else if (node->end_with_one != right->end_with_one)
      goes_right = by_work = node->end_with_one == left->end + right->work_with_one;
    at = 2 * at + goes_right;
  }
  return (int32_t)at - tree->leaves;
}
