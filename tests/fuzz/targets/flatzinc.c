/* FlatZinc, and the document that a job keeps of it. */
#include "tests/fuzz/reading.h"

void fuzz(pv_slice input) {
  try_formats(input, (const char *const[]){"flatzinc", NULL});
}
