#include "tests/allocation/failing.h"

#include "engine/support/random.h"
#include "engine/support/region.h"
#include "protocol/problem.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { CALLERS = 1 << 14 };

/* The wrappers take no context. Each test has a process of its own. */
static const char *scenario_name;
static atomic_int_fast64_t calls, first_failure, last_failure, live_blocks;
static atomic_int arena_calls[CALLERS];
static atomic_bool failed;
static _Thread_local bool spared;

static bool is_refused(void) {
  if (spared)
    return false;
  int64_t call = ++calls;
  if (call < first_failure || call > last_failure)
    return false;
  errno = ENOMEM;
  failed = true;
  return true;
}

static void *counted(void *block) {
  live_blocks += block != NULL;
  return block;
}

void *real_malloc(size_t bytes) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t bytes) __asm__("__real_realloc");
void *real_aligned_alloc(size_t alignment, size_t bytes) __asm__("__real_aligned_alloc");
char *real_strdup(const char *text) __asm__("__real_strdup");
void real_free(void *block) __asm__("__real_free");

void *wrap_malloc(size_t bytes) __asm__("__wrap_malloc");
void *wrap_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *wrap_realloc(void *block, size_t bytes) __asm__("__wrap_realloc");
void *wrap_aligned_alloc(size_t alignment, size_t bytes) __asm__("__wrap_aligned_alloc");
char *wrap_strdup(const char *text) __asm__("__wrap_strdup");
void wrap_free(void *block) __asm__("__wrap_free");

void *wrap_malloc(size_t bytes) {
  return is_refused() ? NULL : counted(real_malloc(bytes));
}

void *wrap_calloc(size_t count, size_t size) {
  return is_refused() ? NULL : counted(real_calloc(count, size));
}

void *wrap_realloc(void *block, size_t bytes) {
  if (!block)
    return wrap_malloc(bytes);
  return is_refused() ? NULL : real_realloc(block, bytes);
}

void *wrap_aligned_alloc(size_t alignment, size_t bytes) {
  return is_refused() ? NULL : counted(real_aligned_alloc(alignment, bytes));
}

char *wrap_strdup(const char *text) {
  return is_refused() ? NULL : counted(real_strdup(text));
}

void wrap_free(void *block) {
  live_blocks -= block != NULL;
  real_free(block);
}

/* Arenas seldom need a new block, but in some problem any call does. So the first, second, fourth and so on from each
 * place in the code are points too. */
static void take_from_arena(const void *caller) {
  int call = spared ? 0 : ++arena_calls[pv_mix((uintptr_t)caller - (uintptr_t)try_points) % CALLERS];
  if ((call & (call - 1)) == 0 && is_refused())
    pv_memory_exhausted();
}

void *real_keep(pv_memory *memory, size_t count, size_t size) __asm__("__real_pv_keep");
void *wrap_keep(pv_memory *memory, size_t count, size_t size) __asm__("__wrap_pv_keep");
void *real_take(pv_region *region, pv_memory *memory, size_t bytes) __asm__("__real_pv_region_take");
void *wrap_take(pv_region *region, pv_memory *memory, size_t bytes) __asm__("__wrap_pv_region_take");

void *wrap_keep(pv_memory *memory, size_t count, size_t size) {
  take_from_arena(__builtin_return_address(0));
  return real_keep(memory, count, size);
}

void *wrap_take(pv_region *region, pv_memory *memory, size_t bytes) {
  take_from_arena(__builtin_return_address(0));
  return real_take(region, memory, bytes);
}

bool has_failed(void) {
  return failed;
}

void spare(bool is_spared) {
  spared = is_spared;
}

void fail_here(const char *format, ...) {
  char detail[2048];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(detail, sizeof detail, format, arguments);
  va_end(arguments);
  spare(true);
  cr_assert_fail("%s, failing %s %ld: %s", scenario_name, last_failure > first_failure ? "from" : "at",
                 (long)first_failure, detail);
}

void demand_lack_of_memory(const pv_error *error) {
  DEMAND(failed && error->status == 413, "refused with %d: %s (%s)", error->status, error->detail,
         error->has_pointer ? error->pointer : "no pointer");
}

char *with_double_quotes(const char *text, pv_memory *memory) {
  char *copy = pv_keep_text(memory, text, strlen(text));
  for (char *quote = copy; (quote = strchr(quote, '\''));)
    *quote = '"';
  return copy;
}

typedef struct plan {
  void (*scenario)(void *context, pv_budget *budget);
  void *context;
} plan;

static void run_once(plan trial, int64_t first, int64_t last) {
  pv_budget budget = {0};
  int64_t blocks = live_blocks;
  first_failure = first;
  last_failure = last;
  calls = 0;
  memset(arena_calls, 0, sizeof arena_calls);
  failed = false;
  trial.scenario(trial.context, &budget);
  DEMAND(live_blocks == blocks, "%ld blocks have leaked", (long)(live_blocks - blocks));
  DEMAND(budget.used == 0, "%zu bytes are still charged", (size_t)budget.used);
  first_failure = last_failure = 0;
}

void try_points(const char *name, int sample, void (*scenario)(void *context, pv_budget *budget), void *context) {
  plan trial = {scenario, context};
  scenario_name = name;
  pv_protocol_start();
  run_once(trial, 0, 0);
  int64_t points = calls;
  bool tries_all = getenv("PROVISO_EVERY_ALLOCATION");
  const char *effort = getenv("PROVISO_TEST_EFFORT");
  int64_t stride = tries_all ? 1 : points / (sample * (effort ? strtoll(effort, NULL, 10) : 1) + 1) + 1;
  pv_random random = {strlen(name)};
  int64_t reached = 0;
  for (int64_t first = 1; first <= points; first += stride) {
    int64_t point = first + pv_random_between(&random, 0, stride - 1);
    run_once(trial, point, point);
    reached += failed;
    run_once(trial, point, INT64_MAX);
  }
  DEMAND(reached > 0, "no allocation was refused");
  if (tries_all || effort)
    (void)fprintf(stderr, "%6ld of %ld points in %s\n", (long)reached, (long)points, name);
}
