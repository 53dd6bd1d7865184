/* The shared material's problems with known answers. */
#ifndef PV_TESTS_SUPPORT_CASES_H
#define PV_TESTS_SUPPORT_CASES_H

#include "protocol/problem.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <stdio.h>
#include <unistd.h>

/* Skips the test, and says so, if the file is not there. */
static inline void for_each_case(const char *name, void (*run_case)(const json_t *entry)) {
  char path[4096];
  snprintf(path, sizeof path, PV_SOURCE_DIR "/../shared/cases/%s.json", name);
  if (access(path, R_OK) != 0) {
    cr_log_warn("skipped: %s is missing", path);
    cr_skip_test("%s is missing", path);
  }
  pv_protocol_start();
  json_t *cases = json_load_file(path, 0, NULL);
  cr_assert_gt(json_array_size(cases), 0);
  for (size_t i = 0; i < json_array_size(cases); i++)
    run_case(json_array_get(cases, i));
  json_decref(cases);
}

#endif
