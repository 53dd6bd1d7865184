/* A part's insides, which its two sides share: part.c on the loop, and part_slices.c on the workers. */
#ifndef PV_DAEMON_NODES_PART_STATE_H
#define PV_DAEMON_NODES_PART_STATE_H

#include "daemon/jobs/intake.h"
#include "daemon/nodes/part.h"
#include "protocol/parts.h"

/* What the store takes in one transaction. A blob is NULL where there is nothing to say. */
typedef struct part_report {
  blob *findings, *bound, *kept, *given;
  bool closes;
} part_report;

typedef struct part {
  /* Constant. */
  cluster_node *node;
  job_record job;
  part_record claimed;
  /* The loop's. */
  store_request reading;
  intake intake; /* the lane's, once that runs: it has the problem, or the reason why there is none */
  sharing_request request;
  int64_t serial, best_number;
  bool is_preparing, is_on_pool, is_asking, is_due, has_report, is_reporting;
  uv_timer_t retry;
  LIST_ENTRY(part) link;
  /* The lane's. */
  pv_part *search;
  part_report draft;
  blob *heard;
  bool has_closed;
  double until, sent_at;
  /* Shared. */
  lane lane;
  message report_message, end_message;
  part_report sent; /* the loop's while `is_sending` */
  atomic_bool is_sending, is_split_wanted, is_dropped;
  blob *_Atomic best;
} part;

void part_report_clear(part_report *report);

/* The part's lane, and what it posts to the loop. */
lane_outcome part_work(void *context, double until);
void part_take_report(void *context);
void part_take_end(void *context);

#endif
