/* A balanced tree over operations in order of earliest start, giving the earliest end of a set of them (theta), and the
 * latest that this becomes when one more, from a second set (lambda), joins it. From Petr Vilím's "Global Constraints
 * in Scheduling" (2007). */
#ifndef PV_SCHEDULING_THETA_TREE_H
#define PV_SCHEDULING_THETA_TREE_H

#include <proviso/propagator.h>

typedef struct pv_theta_node {
  int64_t work, end;
  int64_t work_with_one, end_with_one;
} pv_theta_node;

/* The root is nodes[1], and leaf i is nodes[leaves + i]. */
typedef struct pv_theta_tree {
  pv_theta_node *nodes;
  int32_t leaves;
} pv_theta_tree;

typedef enum { PV_IN_NEITHER, PV_IN_THETA, PV_IN_LAMBDA } pv_membership;

/* Empty, in scratch memory. */
pv_theta_tree pv_theta_new(pv_space *space, int32_t count);
void pv_theta_set(pv_theta_tree *tree, int32_t leaf, pv_membership membership, int64_t start, int64_t duration);
/* The member of lambda behind the root's `end_with_one`, which is later than its `end`. */
int32_t pv_theta_responsible(const pv_theta_tree *tree);

#endif
