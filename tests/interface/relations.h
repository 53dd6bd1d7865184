/* Small relations that give no reasons, for the tests of the interface. */
#ifndef PV_TESTS_INTERFACE_RELATIONS_H
#define PV_TESTS_INTERFACE_RELATIONS_H

#include "tests/engine/searching.h"

#include <proviso/plugin.h>

#include <criterion/criterion.h>

extern const pv_plugin less_equal_plugin, route_plugin, byte_plugin;
#define LESS_EQUAL (less_equal_plugin.relations[0])
#define ROUTE (route_plugin.relations[0])
#define BYTES (byte_plugin.systems[0])

/* (x, y, gap): x + gap <= y. The gap must be fixed. */
extern const pv_relation apart;
/* (x, y): x + y is even and at least 0. Only search over a local variable finds that out. */
extern const pv_relation even_sum;
/* (x, y): x = y, by unification with a local variable. */
extern const pv_relation alike;
/* (x, y): x + y is odd or negative, or x <= y; by reifying those relations. */
extern const pv_relation nested;
/* (x, y): x = 2 or y = 2, by their literals. */
extern const pv_relation has_two;

/* Imposes a relation of up to three scalars, reified by `truth`. */
void impose_on(pv_space *space, const pv_relation *relation, const pv_var *variables, pv_literal truth);
bool holds_for(const pv_relation *relation, const int64_t *values);
/* Asks a relation of scalars. */
pv_answer ask_of(pv_space *space, const pv_relation *relation, const pv_var *variables, bool search);

#define SETTLE(space) cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE)
#define EXPECT_RANGE(space, x, low, high)                                                                              \
  cr_expect(pv_min(space, x) == (low) && pv_max(space, x) == (high), "%s is %ld..%ld", #x, pv_min(space, x),           \
            pv_max(space, x))

#endif
