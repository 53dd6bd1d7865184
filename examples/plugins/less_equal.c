/* x <= y, the example of "Extending a Concurrent Constraint Language by Propagators" (Müller and Würtz, 1997).
 *
 *   cc -shared -fPIC $(pkg-config --cflags proviso) less_equal.c -o less_equal.so
 *   proviso solve less_equal.json --plugin less_equal.so */
#include <proviso/plugin.h>

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_var x = self->parameters[0];
  pv_var y = self->parameters[1];
  if (!pv_set_max(space, x, pv_max(space, y), PV_UNEXPLAINED) ||
      !pv_set_min(space, y, pv_min(space, x), PV_UNEXPLAINED))
    return PV_FAILED;
  return pv_max(space, x) <= pv_min(space, y) ? PV_ENTAILED : PV_SLEEP;
}

static const pv_kind kind = {.name = "less_equal", .propagate = propagate, .events = PV_ON_BOUNDS};

static void post(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  pv_post(space, &kind, (pv_var[]){arguments[0].variables[0], arguments[1].variables[0]}, 2, 0, 0);
}

static bool holds(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return arguments[0].values[0] <= arguments[1].values[0];
}

static const pv_relation less_equal = {.name = "less_equal",
                                       .summary = "x is at most y.",
                                       .parameters = {{.name = "x"}, {.name = "y"}},
                                       .holds = holds,
                                       .post = post};

static const pv_relation *const relations[] = {&less_equal, NULL};
const pv_plugin proviso_plugin = {.interface_version = PV_INTERFACE_VERSION, .name = "order", .relations = relations};
