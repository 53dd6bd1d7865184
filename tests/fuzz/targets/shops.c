/* The formats of shops, and telling a format from its content. */
#include "tests/fuzz/reading.h"

void fuzz(pv_slice input) {
  try_formats(input, (const char *const[]){"jobshop", "fjs", "auto", NULL});
}
