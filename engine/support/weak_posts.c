/* Stand-ins for propagators that are not in the tree yet. This file must sort last in the library: the linker then
 * takes a real definition wherever there is one. */
#include <stdio.h>
#include <stdlib.h>

#define PENDING(name)                                                                                                  \
  void pv_post_##name(void *space, const void *arguments, unsigned consistency);                                       \
  __attribute__((weak)) void pv_post_##name(void *space, const void *arguments, unsigned consistency) {                \
    (void)space, (void)arguments, (void)consistency;                                                                   \
    (void)fputs("proviso: " #name " has no propagator\n", stderr);                                                     \
    abort();                                                                                                           \
  }

PENDING(all_different)
PENDING(all_different_except_0)
PENDING(all_equal)
PENDING(increasing)
PENDING(lex_le)
PENDING(lex_lt)
PENDING(global_cardinality)
PENDING(table)
PENDING(regular)
PENDING(circuit)
PENDING(subcircuit)
PENDING(inverse)
PENDING(bin_packing)
PENDING(no_overlap_2d)
PENDING(no_overlap)
PENDING(cumulative)
