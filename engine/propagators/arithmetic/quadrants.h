/* Bounds propagation for z = f(x, y), where f follows the signs of x and y. Its rules are written for numbers that are
 * not negative, and mirrored into each quadrant. */
#ifndef PV_PROPAGATORS_ARITHMETIC_QUADRANTS_H
#define PV_PROPAGATORS_ARITHMETIC_QUADRANTS_H

#include "engine/propagators/exact.h"

/* The six bounds of a box. */
enum { PV_X_MIN, PV_X_MAX, PV_Y_MIN, PV_Y_MAX, PV_Z_MIN, PV_Z_MAX, PV_BOX_BOUNDS };

#define PV_FROM(bound) (1U << (bound))

/* The bounds that rules have found, each with the set of bounds that it follows from. */
typedef struct pv_findings {
  pv_int128 bounds[PV_BOX_BOUNDS];
  unsigned causes[PV_BOX_BOUNDS];
} pv_findings;

static inline void pv_find_bound(pv_findings *found, int bound, pv_int128 value, unsigned causes) {
  if (bound & 1 ? value < found->bounds[bound] : value > found->bounds[bound]) {
    found->bounds[bound] = value;
    found->causes[bound] = causes;
  }
}

typedef struct pv_machine_task {
  bool divides;   /* y is never zero */
  bool sign_of_x; /* z has the sign of x, rather than that of x * y */
  /* The box is not empty and has nothing negative. With x and y fixed, the rules fix z. */
  void (*rules)(const int64_t *box, pv_findings *found);
  /* Posts the differences that hold between views of x, y and z that are not negative. */
  void (*post_orders)(pv_space *space, pv_var x, pv_var y, pv_var z);
  /* Where all that the store knows of x, y and z makes a simpler constraint, posts that and returns true. */
  bool (*simplify)(pv_space *space, pv_var x, pv_var y, pv_var z);
} pv_machine_task;

void pv_post_operation(pv_space *space, const pv_machine_task *operation, pv_var x, pv_var y, pv_var z);

#endif
