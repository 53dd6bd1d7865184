/* When a search that follows its phases exactly begins again from the root. */
#ifndef PV_SEARCH_RESTARTS_H
#define PV_SEARCH_RESTARTS_H

#include <stdint.h>

typedef enum {
  PV_RESTART_NEVER,
  PV_RESTART_CONSTANT,
  PV_RESTART_LINEAR,
  PV_RESTART_GEOMETRIC,
  PV_RESTART_LUBY
} pv_restart_kind;

typedef struct pv_restart_rule {
  pv_restart_kind kind;
  double scale, base; /* both at least 1; the base is for PV_RESTART_GEOMETRIC */
} pv_restart_rule;

/* How many failures it allows after so many restarts. */
int64_t pv_restart_gap(pv_restart_rule rule, int64_t restarts);

#endif
