/* The standard flags of a FlatZinc solver. */
#ifndef PV_FZN_FLAGS_H
#define PV_FZN_FLAGS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct flat_flags {
  const char *path;
  bool all, intermediate, free_search, statistics, verbose, help, version;
  int64_t solutions;    /* 0 for all, or -1 if not given */
  int64_t milliseconds; /* 0 for no limit */
  int64_t threads, seed;
} flat_flags;

extern const char flat_help[];

/* Fills in `flags`, or says what is wrong and returns false. */
bool read_flat_flags(flat_flags *flags, int count, char **words);

#endif
