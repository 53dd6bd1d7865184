#include "engine/scheduling/sequence/sequence.h"

#include <stdlib.h>

/* No reader gives a model setups or pauses yet. */
void pv_post_sequence(pv_space *space, const pv_operation *operations, int32_t count, const pv_changeovers *changeovers,
                      const pv_literal *before, const pv_var *total) {
  (void)space;
  (void)operations;
  (void)count;
  (void)changeovers;
  (void)before;
  (void)total;
  abort();
}
