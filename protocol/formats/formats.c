/* The table of text formats, and how each is told from its first lines. */
#include "protocol/formats/formats.h"

#include "engine/support/random.h"
#include "protocol/flatzinc/flatzinc.h"
#include "protocol/names.h"
#include "protocol/sheets/import.h"

#include <ctype.h>
#include <string.h>

static bool starts_with_digit(pv_tokens tokens) {
  return isdigit((unsigned char)*pv_take_token(&tokens).at);
}

static bool looks_like_psplib(pv_tokens tokens) {
  return tokens.text.at[tokens.next] == '*' || (pv_take_word(&tokens, "jobs") && pv_take_word(&tokens, "(incl."));
}

/* A comment, or the opening of an item. */
static bool looks_like_flatzinc(pv_tokens tokens) {
  static const char *const openings[] = {"%",      "predicate ", "var ", "array ", "array[", "constraint ",
                                         "solve ", "solve:",     "int:", "bool:",  "float:", "set of "};
  size_t left = tokens.text.length - tokens.next;
  for (size_t i = 0; i < sizeof openings / sizeof *openings; i++)
    if (strlen(openings[i]) <= left && memcmp(tokens.text.at + tokens.next, openings[i], strlen(openings[i])) == 0)
      return true;
  return false;
}

/* It has four counts, and its time lags are in brackets. */
static bool looks_like_progen(pv_tokens tokens) {
  if (!starts_with_digit(tokens))
    return false;
  if (pv_take_line(&tokens) == 4)
    return true;
  for (pv_slice token = pv_take_token(&tokens); token.length; token = pv_take_token(&tokens))
    if (*token.at == '[')
      return true;
  return false;
}

static bool take_count(pv_tokens *tokens, int64_t least, int64_t *count) {
  return pv_line_continues(tokens) && pv_take_integer(tokens, "", least, INT32_MAX, count);
}

static bool is_flexible_job(pv_tokens tokens) {
  int64_t operations = 0;
  int64_t number = 0;
  if (!take_count(&tokens, 1, &operations))
    return false;
  for (int64_t alternatives = 0; operations--;) {
    if (!take_count(&tokens, 1, &alternatives))
      return false;
    for (int64_t i = 0; i < 2 * alternatives; i++)
      if (!take_count(&tokens, 0, &number))
        return false;
  }
  return !pv_line_continues(&tokens);
}

/* Read as a plain job. Sums of hashes compare the two sets without memory. */
static bool visits_each_machine_once(pv_tokens tokens) {
  uint64_t difference = 0;
  int64_t machine = 0;
  int64_t duration = 0;
  for (uint64_t next = 0; take_count(&tokens, 0, &machine) && take_count(&tokens, 0, &duration); next++)
    difference += pv_mix((uint64_t)machine) - pv_mix(next);
  return difference == 0;
}

typedef enum { NOT_FLEXIBLE, FLEXIBLE, FLEXIBLE_OR_PLAIN } shop_shape;

/* A flexible shop's first line adds the mean number of machines for an operation. Failing that, every line has the
 * shape of a flexible job. If all have that of a plain one too, only the usual job shop is beyond doubt. */
static shop_shape shape_of_shop(pv_tokens tokens) {
  int64_t jobs = 0;
  int64_t machines = 0;
  if (!take_count(&tokens, 0, &jobs) || !take_count(&tokens, 0, &machines))
    return NOT_FLEXIBLE;
  if (pv_take_line(&tokens))
    return FLEXIBLE;
  bool plain = true;
  bool usual = true;
  while (pv_next_line(&tokens)) {
    if (!is_flexible_job(tokens))
      return NOT_FLEXIBLE;
    usual &= visits_each_machine_once(tokens);
    plain &= pv_take_line(&tokens) == 2 * (size_t)machines;
  }
  return !plain ? FLEXIBLE : usual ? NOT_FLEXIBLE : FLEXIBLE_OR_PLAIN;
}

static bool looks_like_fjs(pv_tokens tokens) {
  return shape_of_shop(tokens) == FLEXIBLE;
}

/* A line with a capacity for each resource is half as long as a job's. The first activity then takes no time and no
 * resource, or has as many successors as it says. */
static bool looks_like_patterson(pv_tokens tokens) {
  int64_t activities = 0;
  int64_t resources = 0;
  int64_t number = 0;
  if (!take_count(&tokens, 1, &activities) || !take_count(&tokens, 0, &resources) || pv_take_line(&tokens) != 0)
    return false;
  for (int64_t i = 0; i < resources; i++)
    if (!take_count(&tokens, 0, &number))
      return false;
  if (resources && pv_take_line(&tokens) != 0)
    return false;
  bool is_source = true;
  for (int64_t i = 0; i <= resources; i++) {
    if (!take_count(&tokens, 0, &number))
      return false;
    is_source &= number == 0;
  }
  return is_source || (take_count(&tokens, 0, &number) && pv_take_line(&tokens) == (size_t)number);
}

typedef struct format {
  const char *name;
  bool (*looks_like)(pv_tokens first_token);
  pv_format_reader *read;
} format;

/* The first that fits is taken, so the least distinctive comes last. */
static const format formats[] = {
    {"csv", pv_is_surely_sheet, pv_read_sheet},
    {"psplib", looks_like_psplib, pv_read_psplib},
    {"flatzinc", looks_like_flatzinc, pv_read_flatzinc},
    {"progen", looks_like_progen, pv_read_progen},
    {"fjs", looks_like_fjs, pv_read_fjs},
    {"patterson", looks_like_patterson, pv_read_patterson},
    {"jobshop", starts_with_digit, pv_read_jobshop},
    {"csv", pv_may_be_sheet, pv_read_sheet},
    {0},
};

/* After a comment or a Markdown fence too, so that the refusal can name those. */
static bool looks_like_json(pv_tokens *tokens) {
  static const char openings[] = {'{', '[', '/', '`'};
  return !pv_next_line(tokens) || memchr(openings, tokens->text.at[tokens->next], sizeof openings);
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
                           "cannot tell the format: JSON starts with \"{\", a job shop with its numbers of jobs and "
                           "machines, and CSV has a header such as task,duration; a comment starts with \"#\"");
  if (found->read == pv_read_jobshop && shape_of_shop(tokens) == FLEXIBLE_OR_PLAIN)
    return pv_refuse_token(&tokens, 400,
                           "cannot tell the format: every line could be a plain job or a flexible one; name the "
                           "format, \"jobshop\" or \"fjs\"");
  *read = found->read;
  return true;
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
      return true;
    }
    pv_spelling_offer(&spelling, candidate->name);
  }
  return pv_refuse(error, 400, "unknown format \"%.100s\"%s", name, pv_spelling_advice(&spelling));
}
