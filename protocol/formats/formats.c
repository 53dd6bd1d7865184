/* The table of text formats, and how each is told from its first lines. */
#include "protocol/formats/formats.h"

#include "protocol/names.h"

#include <ctype.h>
#include <string.h>

/* Counts the tokens of a line, and moves to the next. */
static size_t take_line(pv_tokens *tokens) {
  size_t count = 0;
  while (pv_take_token(tokens).length)
    count++;
  pv_next_line(tokens);
  return count;
}

static bool starts_with_digit(pv_tokens tokens) {
  return isdigit((unsigned char)*pv_take_token(&tokens).at);
}

static bool looks_like_psplib(pv_tokens tokens) {
  return *pv_take_token(&tokens).at == '*';
}

static bool looks_like_flatzinc(pv_tokens tokens) {
  static const char *const openings[] = {"%",     "predicate", "var",   "array", "constraint",
                                         "solve", "int:",      "bool:", "set"};
  for (size_t i = 0; i < sizeof openings / sizeof *openings; i++)
    if (pv_take_word(&tokens, openings[i]))
      return true;
  return false;
}

/* Its time lags are in brackets. */
static bool looks_like_progen(pv_tokens tokens) {
  if (!starts_with_digit(tokens) || take_line(&tokens) != 4)
    return false;
  for (pv_slice token = pv_take_token(&tokens); token.length; token = pv_take_token(&tokens))
    if (*token.at == '[')
      return true;
  return false;
}

/* Its first line adds the mean number of machines for an operation. */
static bool looks_like_fjs(pv_tokens tokens) {
  return starts_with_digit(tokens) && take_line(&tokens) == 3;
}

/* A capacity for each resource, then a first activity that takes no time and none of them. */
static bool looks_like_patterson(pv_tokens tokens) {
  int64_t activities = 0;
  int64_t resources = 0;
  if (!pv_take_integer(&tokens, "", 1, INT32_MAX, &activities) ||
      !pv_take_integer(&tokens, "", 1, INT32_MAX, &resources) || take_line(&tokens) != 0 ||
      take_line(&tokens) != (size_t)resources)
    return false;
  for (int64_t i = 0; i <= resources; i++)
    if (!pv_take_word(&tokens, "0"))
      return false;
  return true;
}

typedef struct format {
  const char *name;
  bool (*looks_like)(pv_tokens first_token);
  pv_format_reader *read; /* NULL if it is not supported yet */
} format;

/* The first that fits is taken, so the least distinctive comes last. */
static const format formats[] = {
    {"psplib", looks_like_psplib, NULL},
    {"flatzinc", looks_like_flatzinc, NULL},
    {"progen", looks_like_progen, NULL},
    {"fjs", looks_like_fjs, NULL},
    {"patterson", looks_like_patterson, NULL},
    {"jobshop", starts_with_digit, pv_read_jobshop},
    {0},
};

static bool looks_like_json(pv_tokens *tokens) {
  return !pv_next_line(tokens) || tokens->text.at[tokens->next] == '{' || tokens->text.at[tokens->next] == '[';
}

static const format *guess(pv_tokens first_token) {
  for (const format *candidate = formats; candidate->name; candidate++)
    if (candidate->looks_like(first_token))
      return candidate;
  return NULL;
}

const char *pv_guess_format(pv_slice text) {
  pv_error unused;
  pv_tokens tokens = {.text = text, .error = &unused};
  const format *found = looks_like_json(&tokens) ? NULL : guess(tokens);
  return found ? found->name : NULL;
}

static bool detect(pv_slice text, pv_format_reader **read, pv_error *error) {
  pv_tokens tokens = {.text = text, .error = error};
  if (looks_like_json(&tokens))
    return true;
  const format *found = guess(tokens);
  if (!found)
    return pv_refuse_token(&tokens, 400,
                           "cannot tell the format: JSON starts with \"{\", and a job shop with its numbers of jobs "
                           "and machines; a comment starts with \"#\"");
  *read = found->read;
  return *read ||
         pv_refuse_token(&tokens, 422, "this looks like the format \"%s\", which is not supported yet", found->name);
}

bool pv_choose_format(const char *name, pv_slice text, pv_format_reader **read, pv_error *error) {
  *read = NULL;
  if (!name || strcmp(name, "json") == 0)
    return true;
  if (strcmp(name, "auto") == 0)
    return detect(text, read, error);
  pv_spelling spelling = {.word = name};
  pv_spelling_offer(&spelling, "json");
  for (const format *candidate = formats; candidate->name; candidate++) {
    if (strcmp(name, candidate->name) == 0) {
      *read = candidate->read;
      return *read || pv_refuse(error, 422, "the format \"%s\" is not supported yet", name);
    }
    pv_spelling_offer(&spelling, candidate->name);
  }
  return pv_refuse(error, 400, "unknown format \"%.100s\"%s", name, pv_spelling_advice(&spelling));
}
