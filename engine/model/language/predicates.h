/* The `holds` functions of the built-in relations: plain, exact, and sharing no code with the propagators. */
#ifndef PV_LANGUAGE_PREDICATES_H
#define PV_LANGUAGE_PREDICATES_H

#include <proviso/relation.h>

typedef bool pv_predicate(const pv_argument *arguments, void *scratch);

pv_predicate pv_holds_all_different, pv_holds_all_different_except_0, pv_holds_all_equal, pv_holds_increasing;
pv_predicate pv_holds_lex_le, pv_holds_lex_lt, pv_holds_global_cardinality, pv_holds_table, pv_holds_regular;
pv_predicate pv_holds_circuit, pv_holds_subcircuit, pv_holds_inverse;
pv_predicate pv_holds_bin_packing, pv_holds_no_overlap, pv_holds_cumulative, pv_holds_no_overlap_2d;

/* Sorts the values and drops repeats. Returns how many are left. */
int32_t pv_keep_distinct_values(int64_t *values, int32_t count);

#endif
