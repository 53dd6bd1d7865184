#include "clients/fzn/flags.h"

#include "clients/cli/output.h"
#include "engine/model/model.h"
#include "protocol/options.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>

const char flat_help[] = "Usage: fzn-proviso [FLAGS] FILE\n"
                         "\n"
                         "Solves a FlatZinc file, or for - standard input. `minizinc --solver proviso`\n"
                         "calls it. SIGINT or SIGTERM stops the search and prints the best so far.\n"
                         "\n"
                         "Flags:\n"
                         "  -a          print all solutions, or with an objective each better one\n"
                         "  -n N        without an objective, stop after N solutions; 0 is all\n"
                         "  -i          with an objective, print each better solution\n"
                         "  -f          take the search annotation as advice only\n"
                         "  -p N        search on up to N threads (default 1)\n"
                         "  -r N        the random seed (default 0)\n"
                         "  -s          print statistics\n"
                         "  -t MS       stop after so many milliseconds, reading included; 0 is never\n"
                         "  -v          log the search on standard error\n"
                         "  --help, -h  print this help\n"
                         "  --version   print the version\n";

enum { VERSION_FLAG = 256, MILLISECONDS_IN_A_SECOND = 1000 };

static bool read_number(int flag, int64_t low, int64_t high, int64_t *value) {
  char *end = NULL;
  errno = 0;
  *value = strtoll(optarg, &end, 10);
  if (!errno && end != optarg && !*end && *value >= low && *value <= high)
    return true;
  complain("-%c takes an integer from %lld to %lld, not \"%s\"", flag, (long long)low, (long long)high, optarg);
  return false;
}

/* MiniZinc passes a negative seed on as an unsigned one, so any 64 bits are taken. */
static bool read_seed(int64_t *seed) {
  char *end = NULL;
  errno = 0;
  *seed = (int64_t)strtoull(optarg, &end, 10) % (PV_JSON_MAX + 1);
  if (!errno && end != optarg && !*end)
    return true;
  complain("-r takes an integer of up to 64 bits, not \"%s\"", optarg);
  return false;
}

static bool turn_on(bool *flag) {
  *flag = true;
  return true;
}

/* `word` is the last one that getopt has passed. */
static bool read_flag(flat_flags *flags, int flag, const char *word) {
  switch (flag) {
  case 'a':
    return turn_on(&flags->all);
  case 'i':
    return turn_on(&flags->intermediate);
  case 'f':
    return turn_on(&flags->free_search);
  case 's':
    return turn_on(&flags->statistics);
  case 'v':
    return turn_on(&flags->verbose);
  case 'h':
    return turn_on(&flags->help);
  case VERSION_FLAG:
    return turn_on(&flags->version);
  case 'n':
    return read_number(flag, 0, PV_JSON_MAX, &flags->solutions);
  case 'p':
    return read_number(flag, 1, pv_find_option("threads")->high, &flags->threads);
  case 'r':
    return read_seed(&flags->seed);
  case 't':
    return read_number(flag, 0, pv_find_option("time_limit")->high * MILLISECONDS_IN_A_SECOND, &flags->milliseconds);
  case ':':
    complain("-%c needs a value", optopt);
    return false;
  default:
    if (optopt && optopt != 'h' && optopt != VERSION_FLAG)
      complain("unknown flag \"-%c\"; --help lists the flags", optopt);
    else
      complain("unknown flag \"%s\"; --help lists the flags", word);
    return false;
  }
}

bool read_flat_flags(flat_flags *flags, int count, char **words) {
  static const struct option long_flags[] = {
      {"help", no_argument, NULL, 'h'}, {"version", no_argument, NULL, VERSION_FLAG}, {0}};
  *flags = (flat_flags){.solutions = -1, .threads = 1};
  for (int flag; (flag = getopt_long(count, words, ":aifsvhn:p:r:t:", long_flags, NULL)) != -1;)
    if (!read_flag(flags, flag, words[optind - 1]))
      return false;
  if (flags->help || flags->version)
    return true;
  if (optind >= count)
    complain("FILE is missing; `fzn-proviso --help` shows the usage");
  else if (optind + 1 < count)
    complain("unexpected argument \"%s\"; --help shows the usage", words[optind + 1]);
  else
    flags->path = words[optind];
  return flags->path != NULL;
}
