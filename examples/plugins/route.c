/* route(first, next, times): going from the stop `first` to next[first] and so on ends at a stop that is its own
 * successor, and each stop on the way has a later time than the one before. Stops off the route are free.
 *
 * The propagator grows while it runs. Its parameters are the stops of the route so far, of which only the last is not
 * fixed, so no other successor wakes it or enters its reasons. For each leg it spawns an ordering of two times. */
#include <proviso/plugin.h>

typedef struct network {
  int32_t count;
  struct {
    pv_var next, time;
  } stops[];
} network;

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  const network *map = self->data;
  for (;;) {
    pv_var last = self->parameters[self->count - 1];
    if (!pv_set_min(space, last, 0, PV_UNEXPLAINED) || !pv_set_max(space, last, map->count - 1, PV_UNEXPLAINED))
      return PV_FAILED;
    if (!pv_is_fixed(space, last))
      return PV_SLEEP;
    int64_t to = pv_min(space, last);
    if (self->count > 1) {
      int64_t from = pv_min(space, self->parameters[self->count - 2]);
      if (from == to)
        return PV_ENTAILED;
      if (self->count > map->count)
        return PV_FAILED; /* it goes round in a circle */
      pv_post_difference(space, pv_shift(map->stops[from].time, 1), map->stops[to].time, PV_TRUE);
    }
    pv_add_parameter(space, self, map->stops[to].next, PV_ON_FIXED);
  }
}

static const pv_kind kind = {.name = "route", .propagate = propagate, .events = PV_ON_FIXED};

static void post(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  int32_t count = arguments[1].count;
  network *map = NULL;
  map = pv_post(space, &kind, arguments[0].variables, 1, sizeof *map + (size_t)count * sizeof *map->stops, 0)->data;
  map->count = count;
  for (int32_t i = 0; i < count; i++) {
    map->stops[i].next = arguments[1].variables[i];
    map->stops[i].time = arguments[2].variables[i];
  }
}

static const char *misfit(const pv_argument *arguments) {
  return arguments[1].count == arguments[2].count ? NULL : "each stop needs one successor and one time";
}

static bool holds(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  const int64_t *next = arguments[1].values;
  const int64_t *times = arguments[2].values;
  int64_t time = INT64_MIN;
  for (int64_t at = arguments[0].values[0]; at >= 0 && at < arguments[1].count && times[at] > time; at = next[at]) {
    if (next[at] == at)
      return true;
    time = times[at];
  }
  return false;
}

static const pv_relation route = {
    .name = "route",
    .summary = "Following next from first ends at a stop that is its own successor, and times rise on the way.",
    .parameters = {{.name = "first"}, {.name = "next", .shape = PV_ARRAY}, {.name = "times", .shape = PV_ARRAY}},
    .misfit = misfit,
    .holds = holds,
    .post = post};

static const pv_relation *const relations[] = {&route, NULL};
const pv_plugin proviso_plugin = {.interface_version = PV_INTERFACE_VERSION, .name = "routes", .relations = relations};
