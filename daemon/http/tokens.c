#include "daemon/http/tokens.h"

#include "daemon/store/store.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = sizeof(owner_name) - 1, LONGEST_TOKEN = 4096 };

typedef struct parsing {
  token_list *list;
  pv_slice text;
  pv_error *error;
  bool has_succeeded;
} parsing;

static bool is_blank(char byte) {
  return byte == ' ' || byte == '\t';
}

/* Takes it off the line. It is empty at the end, and where a comment starts. */
static pv_slice next_word(pv_slice *line) {
  const char *start = line->at;
  const char *end = line->at + line->length;
  while (start < end && is_blank(*start))
    start++;
  const char *after = start;
  while (after < end && *start != '#' && !is_blank(*after))
    after++;
  *line = (pv_slice){after, (size_t)(end - after)};
  return (pv_slice){start, (size_t)(after - start)};
}

static bool has_only_bytes_up_to(pv_slice word, unsigned char highest) {
  for (size_t b = 0; b < word.length; b++) {
    unsigned char byte = (unsigned char)word.at[b];
    if (byte < ' ' || byte == 0x7f || byte > highest)
      return false;
  }
  return true;
}

static bool check_name(pv_slice name, pv_error *error) {
  if (name.length > LONGEST_NAME)
    return pv_refuse(error, 400, "the name is longer than %d bytes; it comes before the token", LONGEST_NAME);
  char repaired[LONGEST_NAME + 1] = "";
  memcpy(repaired, name.at, name.length);
  pv_repair_utf8(repaired);
  if (!has_only_bytes_up_to(name, 0xff) || memcmp(repaired, name.at, name.length) != 0)
    return pv_refuse(error, 400, "the name has a control character or is not UTF-8");
  return true;
}

static bool check_secret(pv_slice secret, pv_error *error) {
  if (secret.length > LONGEST_TOKEN)
    return pv_refuse(error, 400, "the token is longer than %d characters", LONGEST_TOKEN);
  if (!has_only_bytes_up_to(secret, '~'))
    return pv_refuse(error, 400, "the token has a character that is not printable ASCII");
  if (strchr("\"'", secret.at[0]) && secret.at[secret.length - 1] == secret.at[0])
    return pv_refuse(error, 400, "the token is in quotes; leave them out");
  return true;
}

static bool add_line(token_list *self, pv_slice line, int64_t number, pv_error *error) {
  pv_slice name = next_word(&line);
  pv_slice secret = next_word(&line);
  if (!name.length)
    return true;
  if (!secret.length || next_word(&line).length)
    return pv_refuse(error, 400, "expected a name, a space and a token, but found %s",
                     secret.length ? "more than two words" : "one word");
  if (!check_name(name, error) || !check_secret(secret, error))
    return false;
  token added = {pv_keep_text(&self->memory, name.at, name.length),
                 {pv_keep_text(&self->memory, secret.at, secret.length), secret.length},
                 number};
  PV_PUSH(&self->memory, self->entries, added);
  return true;
}

static int compare_tokens(const void *first, const void *second) {
  const token *a = first;
  const token *b = second;
  int order = strcmp(a->secret.at, b->secret.at);
  return order ? order : (a->line > b->line) - (a->line < b->line);
}

static bool check_distinct(token_list *self, pv_error *error) {
  token *entries = self->entries.at;
  qsort(entries, (size_t)self->entries.count, sizeof *entries, compare_tokens);
  for (int32_t t = 1; t < self->entries.count; t++)
    if (strcmp(entries[t - 1].secret.at, entries[t].secret.at) == 0) {
      pv_refuse(error, 400, "the token is the same as on line %lld", (long long)entries[t - 1].line);
      error->line = entries[t].line;
      return false;
    }
  return true;
}

static bool add_lines(token_list *self, pv_slice text, pv_error *error) {
  int64_t number = 1;
  for (size_t start = 0; start < text.length; number++) {
    const char *end = memchr(text.at + start, '\n', text.length - start);
    pv_slice line = {text.at + start, end ? (size_t)(end - text.at) - start : text.length - start};
    if (!add_line(self, line, number, error)) {
      error->line = number;
      return false;
    }
    start += line.length + 1;
  }
  return self->entries.count > 0 || pv_refuse(error, 400, "it has no tokens; put a name and a token on each line");
}

static void parse(void *context) {
  parsing *work = context;
  work->has_succeeded = pv_decode(&work->text, &work->list->memory, work->error) &&
                        add_lines(work->list, work->text, work->error) && check_distinct(work->list, work->error);
}

bool tokens_parse(token_list *self, pv_slice bytes, pv_error *error) {
  parsing work = {.list = self, .text = bytes, .error = error};
  return pv_memory_try(parse, &work) ? work.has_succeeded : pv_refuse(error, 503, "there is no memory for it");
}

void tokens_clear(token_list *self) {
  pv_memory_clear(&self->memory);
  *self = (token_list){0};
}

/* `volatile` keeps the compiler from stopping at the first difference. */
static bool is_same_secret(pv_slice known, pv_slice offered) {
  volatile size_t difference = known.length ^ offered.length;
  for (size_t b = 0; b < offered.length; b++)
    difference |= (unsigned char)(offered.at[b] ^ known.at[b * (b < known.length)]);
  return difference == 0;
}

const char *tokens_find(const token_list *self, pv_slice offered) {
  const char *name = NULL;
  for (int32_t t = 0; t < self->entries.count && offered.length <= LONGEST_TOKEN; t++)
    if (is_same_secret(self->entries.at[t].secret, offered))
      name = self->entries.at[t].name;
  return name;
}

bool tokens_have_several_names(const token_list *self) {
  for (int32_t t = 1; t < self->entries.count; t++)
    if (strcmp(self->entries.at[t].name, self->entries.at[0].name) != 0)
      return true;
  return false;
}
