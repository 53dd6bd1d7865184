/* Comparing a relation's propagators with enumeration on seeded small problems, and stating cases by hand. */
#ifndef PV_TESTS_GLOBALS_SAMPLING_H
#define PV_TESTS_GLOBALS_SAMPLING_H

#include "engine/propagators/globals.h"
#include "engine/support/random.h"

enum { SAMPLE_ARRAYS = 3, SAMPLE_LENGTH = 8 };

/* An array to draw: its length, and the range of its values. */
typedef struct sample_array {
  int32_t count;
  int64_t min, max;
  bool constant;
} sample_array;

typedef struct sampled_relation {
  pv_poster *post;
  int32_t array_count;
  void (*choose)(pv_random *random, sample_array *arrays);
  bool (*holds)(const pv_argument *arguments, void *scratch);
  /* Some samples multiply all values by 10^14. */
  bool stretches;
  /* Under PV_CONSISTENCY_DOMAIN, with no variable twice, each value that propagation leaves is in a solution. */
  bool domain_consistent;
} sampled_relation;

/* Draws domains with holes, constants, views and repeats. Each sample is searched with learning on and off, and takes
 * its turn at each consistency, imposed and reified. */
void compare_samples(const sampled_relation *relation, int32_t samples);

/* Variables from text such as "012 13 4", in which each word lists the digits of a domain. Returns their count. */
int32_t digit_variables(pv_space *space, const char *text, pv_var *variables);
/* Posts on such arrays, separated by "|", and asserts what propagation leaves: the same kind of text, or "failed". */
void assert_narrows(pv_poster *post, pv_consistency consistency, const char *before, const char *after);
/* Posts on one array, or on two of the same length that follow each other. */
void post_on_arrays(pv_space *space, pv_poster *post, const pv_var *variables, int32_t count,
                    pv_consistency consistency);
/* Searches to the end, fewest values first. */
int64_t count_all_solutions(const pv_space *space, const pv_var *variables, int32_t count);

#endif
