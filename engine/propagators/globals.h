/* The `post` functions of the built-in relations. Their parameters are those of the problem language, in its order. */
#ifndef PV_PROPAGATORS_GLOBALS_H
#define PV_PROPAGATORS_GLOBALS_H

#include <proviso/relation.h>

typedef void pv_poster(pv_space *space, const pv_argument *arguments, pv_consistency consistency);

/* (array) */
pv_poster pv_post_all_different, pv_post_all_different_except_0, pv_post_all_equal, pv_post_increasing;
/* (array, array), of any lengths: a proper prefix is less */
pv_poster pv_post_lex_le, pv_post_lex_lt;
/* (array, fixed values, counts); a value may be listed twice */
pv_poster pv_post_global_cardinality;
/* (array, fixed matrix of rows) */
pv_poster pv_post_table;
/* (array, fixed matrix of [state, symbol, next], fixed start, fixed accepting); some path must accept */
pv_poster pv_post_regular;
/* (successors), numbered from 0. A circuit of one node is its own successor */
pv_poster pv_post_circuit, pv_post_subcircuit;
/* (array, array) of one length, numbered from 0 */
pv_poster pv_post_inverse;
/* (loads, bins, sizes), with bins numbered from 0; imposes sizes >= 0 */
pv_poster pv_post_bin_packing;

#endif
