/* The cases by hand of sampling.h. */
#include "tests/globals/sampling.h"

#include <proviso/search.h>

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum { MOST_WORDS = 16 };

int32_t digit_variables(pv_space *space, const char *text, pv_var *variables) {
  int32_t count = 0;
  for (text += strspn(text, " "); *text && *text != '|'; text += strspn(text, " ")) {
    int64_t values[10] = {0};
    int32_t size = 0;
    while (*text >= '0' && *text <= '9')
      values[size++] = *text++ - '0';
    variables[count] = pv_new_int(space, 0, 9);
    pv_restrict(space, variables[count++], values, size, PV_UNEXPLAINED);
  }
  return count;
}

static void write_domains(const pv_space *space, const pv_argument *arguments, int32_t count, char *text) {
  for (int32_t a = 0; a < count; a++) {
    text = stpcpy(text, a ? " | " : "");
    for (int32_t i = 0; i < arguments[a].count; i++) {
      text = stpcpy(text, i ? " " : "");
      PV_EACH_VALUE (space, arguments[a].variables[i], value)
        *text++ = (char)('0' + value);
    }
  }
  *text = 0;
}

void assert_narrows(pv_poster *post, pv_consistency consistency, const char *before, const char *after) {
  for (int learning = 0; learning < 2; learning++) {
    pv_space *space = pv_space_new(learning, 0);
    pv_var variables[SAMPLE_ARRAYS][MOST_WORDS];
    int64_t values[SAMPLE_ARRAYS][MOST_WORDS];
    pv_argument arguments[SAMPLE_ARRAYS];
    int32_t count = 0;
    for (const char *rest = before; rest; rest = strchr(rest, '|'), count++) {
      rest += count > 0;
      arguments[count] =
          (pv_argument){variables[count], values[count], digit_variables(space, rest, variables[count]), 0, 0};
      for (int32_t i = 0; i < arguments[count].count; i++)
        values[count][i] = pv_min(space, variables[count][i]);
    }
    post(space, arguments, consistency);
    char text[SAMPLE_ARRAYS * MOST_WORDS * 12] = "failed";
    if (pv_space_propagate(space) == PV_SPACE_STABLE)
      write_domains(space, arguments, count, text);
    cr_expect_str_eq(text, after, "%s became %s, with learning %d", before, text, learning);
    pv_space_free(space);
  }
}

void post_on_arrays(pv_space *space, pv_poster *post, const pv_var *variables, int32_t count,
                    pv_consistency consistency) {
  post(space,
       (pv_argument[]){{.variables = variables, .count = count}, {.variables = variables + count, .count = count}},
       consistency);
}

int64_t count_all_solutions(const pv_space *space, const pv_var *variables, int32_t count) {
  pv_search *search = pv_search_new(space, 0);
  pv_search_branch(search, variables, count, PV_SELECT_FIRST_FAIL, PV_VALUE_MIN);
  int64_t found = 0;
  while (pv_search_next(search, INFINITY) == PV_FOUND_SOLUTION)
    found++;
  pv_search_free(search);
  return found;
}
