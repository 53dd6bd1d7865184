/* The least sum of |y| over points with bounds and differences. Its dual is a flow that leaves an origin and returns to
 * it with the greatest gain, found by successive longest paths. Every flow on the way gives a lower bound. */
#ifndef PV_SHIFT_FLOW_H
#define PV_SHIFT_FLOW_H

#include <proviso/propagator.h>

typedef struct pv_flow_point {
  int64_t min, max; /* of y, either side of 0 */
  int32_t weight;   /* 1 if it counts, or 0: so much flows to or from the origin for nothing */
  int32_t net;      /* flow to the origin. Beyond the weight it rests on a bound */
  int32_t first;    /* among the arcs that leave it, or -1 */
  int32_t arrival;  /* the arc by which the longest path comes, or -1 */
  int64_t value;    /* that path's gain; in the end, the best y */
  bool queued;
} pv_flow_point;

/* An even arc says that `to` is at least `gain` above the point that it leaves. The next arc takes its flow back. */
typedef struct pv_flow_arc {
  int32_t to, next;
  int32_t room;
  int32_t condition; /* a Boolean side */
  int64_t gain;
} pv_flow_arc;

typedef struct pv_flow {
  pv_flow_point *points;
  pv_flow_arc *arcs;
  int32_t point_count, arc_count;
  int64_t gain;
} pv_flow;

/* `arcs` has room for two more. */
void pv_add_flow_arc(pv_flow *flow, int32_t from, int32_t to, int64_t gain, int32_t condition);
/* The differences can all hold within the bounds. Returns false if it stopped short, at a limit of the space or once
 * the gain had passed `enough`. */
bool pv_maximise_flow(pv_flow *flow, pv_space *space, int64_t enough);

#endif
