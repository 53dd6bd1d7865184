#include "engine/search/restarts.h"

#include <math.h>

static const double longest_gap = 0x1p60;

/* 1, 1, 2, 1, 1, 2, 4, ..., from place 1 (Luby, Sinclair and Zuckerman, 1993). */
static double luby(uint64_t place) {
  for (;;) {
    uint64_t power = UINT64_C(1) << (63 - __builtin_clzll(place));
    if (place == 2 * power - 1)
      return (double)power;
    place -= power - 1;
  }
}

static double factor(pv_restart_rule rule, int64_t restarts) {
  switch (rule.kind) {
  case PV_RESTART_CONSTANT:
    return 1;
  case PV_RESTART_LINEAR:
    return (double)restarts + 1;
  case PV_RESTART_GEOMETRIC:
    return pow(rule.base, (double)restarts);
  default:
    return luby((uint64_t)restarts + 1);
  }
}

int64_t pv_restart_gap(pv_restart_rule rule, int64_t restarts) {
  return (int64_t)(rule.kind == PV_RESTART_NEVER ? longest_gap
                                                 : fmin(longest_gap, rule.scale * factor(rule, restarts)));
}
