#include "tests/engine/machine.h"

#include <stdlib.h>

machine *new_machine(const job *jobs, int32_t count, pv_vector_path path, bool learning) {
  machine *shop = calloc(1, sizeof *shop);
  pv_space *space = shop->space = pv_space_new(learning, 0);
  pv_machine_task operations[PV_MOST_PAIRED];
  shop->count = count;
  for (int32_t i = 0; i < count; i++) {
    shop->starts[i] = pv_new_int(space, jobs[i].release, jobs[i].deadline - jobs[i].duration);
    shop->ends[i] = pv_shift(shop->starts[i], jobs[i].duration);
    operations[i] = (pv_machine_task){.start = shop->starts[i], .end = shop->ends[i], .duration = jobs[i].duration};
  }
  if (path == LARGE_MACHINE) {
    pv_post_large_machine(space, operations, count);
    return shop;
  }
  for (int32_t i = 0; i < count; i++)
    for (int32_t j = 0; j < i; j++) {
      shop->before[i * count + j] = pv_new_bool(space);
      shop->before[j * count + i] = pv_not(shop->before[i * count + j]);
    }
  pv_post_paired_machine(space, operations, count, shop->before, NULL, path);
  return shop;
}

void free_machine(machine *shop) {
  pv_space_free(shop->space);
  free(shop);
}
