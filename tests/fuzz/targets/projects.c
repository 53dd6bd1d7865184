/* The formats of projects. */
#include "tests/fuzz/reading.h"

void fuzz(pv_slice input) {
  try_formats(input, (const char *const[]){"psplib", "patterson", "progen", NULL});
}
