/* CSV, and the guard that keeps text from becoming a formula. */
#include "protocol/sheets/guard.h"
#include "tests/fuzz/reading.h"

#include <string.h>

void fuzz(pv_slice input) {
  try_formats(input, (const char *const[]){"csv", NULL});
  const char *text = pv_keep_text(&input_memory, input.at, input.length);
  pv_text guarded = {.memory = &input_memory};
  pv_add_guarded(&guarded, text);
  require(!*guarded.at || !strchr("=+-@\t\r", *guarded.at), "%s could be a formula", guarded.at);
  pv_remove_guards(guarded.at);
  require(strcmp(guarded.at, text) == 0, "%s reads back as %s", text, guarded.at);
}
