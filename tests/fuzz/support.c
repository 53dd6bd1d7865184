#include "tests/fuzz/support.h"

#include <jansson.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { BUDGET_BYTES = 64 << 20, NANOSECONDS_PER_READING = 1000000 };

pv_budget input_budget = {.limit = BUDGET_BYTES};
pv_memory input_memory;

static int64_t nanoseconds;

/* NOLINTBEGIN(clang-diagnostic-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming) */
int __wrap_clock_gettime(clockid_t clock, struct timespec *now);
int LLVMFuzzerInitialize(int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

/* The engine reads the clock after each stretch of work. Here only that moves it, so a limit on time is one on work,
 * and every run repeats. */
int __wrap_clock_gettime(clockid_t clock, struct timespec *now) {
  (void)clock;
  nanoseconds += NANOSECONDS_PER_READING;
  *now = (struct timespec){1 + nanoseconds / 1000000000, nanoseconds % 1000000000};
  return 0;
}

int LLVMFuzzerInitialize(int *count, char ***arguments) { /* NOLINT(readability-non-const-parameter) */
  (void)count;
  (void)arguments;
  pv_protocol_start();
  return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  nanoseconds = 0;
  fuzz((pv_slice){(const char *)bytes, length});
  pv_memory_clear(&input_memory);
  require(input_budget.used == 0, "%zu bytes were not given back to the budget", (size_t)input_budget.used);
  return 0;
}
/* NOLINTEND(clang-diagnostic-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming) */

void require(bool holds, const char *format, ...) {
  if (holds)
    return;
  va_list arguments;
  va_start(arguments, format);
  (void)fputs("Broken invariant: ", stderr);
  (void)vfprintf(stderr, format, arguments);
  (void)fputs("\n", stderr);
  va_end(arguments);
  abort();
}

pv_slice take_until(pv_slice *input, char separator) {
  const char *end = input->length ? memchr(input->at, separator, input->length) : NULL;
  pv_slice taken = {input->at, end ? (size_t)(end - input->at) : input->length};
  size_t used = taken.length + (end != NULL);
  *input = (pv_slice){input->at + used, input->length - used};
  return taken;
}

char *string_of(pv_slice text) {
  return memcpy(pv_allocate(&input_memory, text.length + 1, 1), text.at, text.length);
}

void require_json(pv_slice text) {
  json_error_t fault;
  json_t *root = json_loadb(text.at, text.length, JSON_REJECT_DUPLICATES, &fault);
  require(root, "%s in %.*s", fault.text, (int)text.length, text.at);
  json_decref(root);
}

void require_sound_error(const pv_error *error) {
  pv_text json = {.memory = &input_memory};
  pv_write_error(&json, error);
  require(error->status >= 400 && error->status != 500 && *error->detail, "no status or no cause in %s", json.at);
  require(!*error->pointer || (error->has_pointer && *error->pointer == '/'), "a bad pointer in %s", json.at);
  require_json((pv_slice){json.at, json.length});
}

void require_placed_error(const pv_error *error) {
  require_sound_error(error);
  require(error->status == 413 || error->has_pointer || (error->line > 0 && error->column > 0), "no place for: %s",
          error->detail);
}
