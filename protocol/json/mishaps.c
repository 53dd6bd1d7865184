#include "protocol/json/mishaps.h"

#include "protocol/json/reader.h"

#include <string.h>

static const char no_comments[] = "JSON has no comments, but a problem may have a \"description\"";
static const char plain_quotes[] = "JSON's text goes in plain double quotes";
static const char finite_numbers[] = "JSON has no NaN or Infinity; write a number, or leave the key out";
static const char lower_case[] = "JSON writes true, false and null";

/* None of these can stand outside a string. */
static const struct {
  const char *opening, *advice;
} mishaps[] = {
    {"//", no_comments},
    {"/*", no_comments},
    {"#", no_comments},
    {"```", "remove the Markdown fence around the JSON"},
    {"'", plain_quotes},
    {"“", plain_quotes},
    {"”", plain_quotes},
    {"„", plain_quotes},
    {"‘", plain_quotes},
    {"NaN", finite_numbers},
    {"Infinity", finite_numbers},
    {"-Infinity", finite_numbers},
    {"True", lower_case},
    {"False", lower_case},
    {"None", lower_case},
    {"\xc2\xa0", "this is a no-break space; write a plain one"},
    {"\xe2\x80\x8b", "this is a zero-width space; remove it"},
    {"\xef\xbb\xbf", "this is a byte-order mark, which only the start of a file may have"},
};

static const char *mishap_at(pv_slice text, size_t offset) {
  for (size_t i = 0; i < sizeof mishaps / sizeof *mishaps; i++) {
    size_t length = strlen(mishaps[i].opening);
    if (*mishaps[i].opening == text.at[offset] && length <= text.length - offset &&
        memcmp(text.at + offset, mishaps[i].opening, length) == 0)
      return mishaps[i].advice;
  }
  return NULL;
}

const char *pv_find_mishap(pv_slice text, size_t read) {
  char before = 0; /* the last byte that was not a space */
  for (size_t i = 0; i < read && i < text.length; i++) {
    char c = text.at[i];
    if (c == ' ' || c == '\t' || c == '\n')
      continue;
    if (before == ',' && (c == '}' || c == ']'))
      return "remove the comma after the last item";
    if (before == '}' && c == '{')
      return "a comma is missing between two objects, or the input has more than one document";
    if (c == '"')
      i = pv_end_of_string(text, i);
    else if (mishap_at(text, i))
      return mishap_at(text, i);
    before = c;
  }
  return NULL;
}
