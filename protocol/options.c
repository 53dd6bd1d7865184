#include "protocol/options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OPTION(field, type) #field, type, offsetof(pv_options, field)

const pv_option pv_option_table[] = {
    {OPTION(time_limit, PV_OPTION_NUMBER), 0, 1000000000, "SECONDS",
     "stop after this long, with the best result so far"},
    {OPTION(memory_limit_mb, PV_OPTION_INTEGER), 1, 1000000000, "MB",
     "stop at this much memory, with the best result so far"},
    {OPTION(stall_limit, PV_OPTION_NUMBER), 0, 1000000000, "SECONDS", "stop after this long without a better solution"},
    {OPTION(gap, PV_OPTION_NUMBER), 0, 1000000000, "FRACTION", "stop this near the bound: 0.01 is 1% of the objective"},
    {OPTION(failure_limit, PV_OPTION_INTEGER), 0, PV_JSON_MAX, "N", "stop after this many failures"},
    {OPTION(solutions, PV_OPTION_COUNT), 1, PV_JSON_MAX, "N|all",
     "how many to find, if there is no objective (default 1; all on demand)"},
    {OPTION(on_demand, PV_OPTION_BOOLEAN), 0, 0, "true|false",
     "wait after each solution until asked for the next (default false)"},
    {OPTION(threads, PV_OPTION_INTEGER), 1, 1024, "N", "search on up to this many threads (default 1)"},
    {OPTION(nodes, PV_OPTION_INTEGER), 1, 1024, "N", "search on up to this many daemons of one store (default 1)"},
    {OPTION(seed, PV_OPTION_INTEGER), -PV_JSON_MAX, PV_JSON_MAX, "N",
     "the same seed gives the same solutions (default 0)"},
    {OPTION(suggestions, PV_OPTION_BOOLEAN), 0, 0, "true|false",
     "stream a sample of branching suggestions (default true)"},
    {OPTION(learning, PV_OPTION_BOOLEAN_OR_AUTO), 0, 0, "auto|true|false",
     "force clause learning on or off (default auto)"},
    {OPTION(explain, PV_OPTION_BOOLEAN), 0, 0, "true|false",
     "if there is no solution, name the rules in conflict (default true)"},
    {OPTION(tolerance, PV_OPTION_NUMBER), 0, 1, "FRACTION",
     "how much worse a plan may be to move less (default 0.005)"},
    {OPTION(priority, PV_OPTION_INTEGER), -PV_JSON_MAX, PV_JSON_MAX, "N",
     "in a daemon, higher runs before your other jobs (default 0)"},
    {0},
};

const pv_option *pv_find_option(const char *name) {
  for (const pv_option *option = pv_option_table; option->name; option++)
    if (strcmp(option->name, name) == 0)
      return option;
  return NULL;
}

enum { LONGEST_VALUE = 32 };

static void print_number(char *value, double number) {
  (void)snprintf(value, LONGEST_VALUE, "%.15g", number);
  if (strtod(value, NULL) != number)
    (void)snprintf(value, LONGEST_VALUE, "%.17g", number);
}

static void print_option(char *value, const pv_option *option, const pv_options *options) {
  static const char *const choices[] = {
      [PV_LEARNING_AUTO] = "\"auto\"", [PV_LEARNING_ON] = "true", [PV_LEARNING_OFF] = "false"};
  const void *field = (const char *)options + option->offset;
  switch (option->type) {
  case PV_OPTION_NUMBER:
    print_number(value, *(const double *)field);
    break;
  case PV_OPTION_INTEGER:
  case PV_OPTION_COUNT:
    if (option->type == PV_OPTION_COUNT && *(const int64_t *)field == PV_UNLIMITED)
      (void)snprintf(value, LONGEST_VALUE, "\"all\"");
    else
      (void)snprintf(value, LONGEST_VALUE, "%lld", (long long)*(const int64_t *)field);
    break;
  case PV_OPTION_BOOLEAN:
    (void)snprintf(value, LONGEST_VALUE, "%s", *(const bool *)field ? "true" : "false");
    break;
  case PV_OPTION_BOOLEAN_OR_AUTO:
    (void)snprintf(value, LONGEST_VALUE, "%s", choices[*(const pv_learning_option *)field]);
    break;
  }
}

static pv_options default_options(void) {
  pv_model *empty = pv_model_new(NULL);
  if (!empty)
    pv_memory_exhausted();
  pv_options options = empty->options;
  pv_model_free(empty);
  return options;
}

void pv_write_options(pv_text *out, const pv_options *options) {
  pv_options defaults = default_options();
  if (options->on_demand)
    defaults.solutions = PV_UNLIMITED;
  bool any = false;
  for (const pv_option *option = pv_option_table; option->name; option++) {
    char value[LONGEST_VALUE] = "";
    char usual[LONGEST_VALUE] = "";
    print_option(value, option, options);
    print_option(usual, option, &defaults);
    if (strcmp(value, usual) == 0)
      continue;
    pv_text_format(out, "%s\"%s\":%s", any ? "," : ",\"options\":{", option->name, value);
    any = true;
  }
  if (any)
    pv_text_add(out, "}");
}
