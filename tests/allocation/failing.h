/* Makes each allocation of a scenario fail in turn. The linker sends the program's calls of malloc and its kin here.
 *
 * A seeded sample of the points is tried, PROVISO_TEST_EFFORT times as many if that is set, or every one if
 * PROVISO_EVERY_ALLOCATION is. */
#ifndef PV_TESTS_ALLOCATION_FAILING_H
#define PV_TESTS_ALLOCATION_FAILING_H

#include "protocol/error.h"

/* Runs it once in peace, and then with a point failing alone, and with all from that point on. No run may leave a block
 * behind, or a byte in the budget. `sample` is how many points to try. */
void try_points(const char *name, int sample, void (*scenario)(void *context, pv_budget *budget), void *context);

/* Whether an allocation has been refused in this run. */
bool has_failed(void);
/* While it is set, the calling thread's allocations are not points: for the test's own work. */
void spare(bool is_spared);

/* Ends the test, and names the point. */
__attribute__((format(printf, 1, 2))) void fail_here(const char *format, ...);
#define DEMAND(condition, ...) ((condition) ? (void)0 : fail_here(__VA_ARGS__))
/* A refusal is right only if memory has run out, and it says so. */
void demand_lack_of_memory(const pv_error *error);

/* A copy with double quotes for single ones. */
char *with_double_quotes(const char *text, pv_memory *memory);

#endif
