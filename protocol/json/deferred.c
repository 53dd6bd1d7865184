#include "protocol/json/deferred.h"

#include <string.h>

/* The offset of the first comma or closing bracket from `start` on that is not inside a value, or the text's length. */
static size_t end_of_item(pv_slice text, size_t start) {
  size_t depth = 0;
  for (size_t i = start; i < text.length; i++) {
    char c = text.at[i];
    if (c == '"')
      i = pv_end_of_string(text, i);
    else if (c == '[' || c == '{')
      depth++;
    else if (!depth && (c == ',' || c == ']' || c == '}'))
      return i;
    else if (c == ']' || c == '}')
      depth--;
  }
  return text.length;
}

/* Moves past white space, and then past the word if that is next. */
static bool take(pv_slice text, size_t *offset, const char *word) {
  while (*offset < text.length && (text.at[*offset] == ' ' || text.at[*offset] == '\t' || text.at[*offset] == '\n'))
    ++*offset;
  if (text.length - *offset < strlen(word) || memcmp(text.at + *offset, word, strlen(word)) != 0)
    return false;
  *offset += strlen(word);
  return true;
}

/* What is between the array's brackets; nothing if it is empty or cannot be found. */
static pv_slice find_items(pv_slice text) {
  size_t start = 0;
  for (const char *lead = "{"; take(text, &start, lead); lead = ",", start = end_of_item(text, start)) {
    if (!take(text, &start, "\"constraints\"") || !take(text, &start, ":") || !take(text, &start, "["))
      continue;
    size_t end = start;
    if (take(text, &end, "]"))
      break;
    do
      end = end_of_item(text, end);
    while (take(text, &end, ","));
    return end < text.length ? (pv_slice){text.at + start, end - start} : (pv_slice){0};
  }
  return (pv_slice){0};
}

json_t *pv_parse_outline(pv_reader *reader, pv_slice text) {
  pv_slice items = reader->deferred = find_items(text);
  if (!items.length)
    return pv_parse_quietly(reader->scratch, text);
  size_t before = (size_t)(items.at - text.at);
  pv_text outline = {.memory = reader->scratch};
  pv_text_append(&outline, text.at, before);
  pv_text_append(&outline, items.at + items.length, text.length - before - items.length);
  json_t *root = pv_parse_quietly(reader->scratch, (pv_slice){outline.at, outline.length});
  pv_release(reader->scratch, outline.at);
  return root;
}

bool pv_read_deferred(pv_reader *reader, pv_value_reader *read, void *target) {
  pv_slice items = reader->deferred;
  for (size_t start = 0, index = 0; start <= items.length; index++) {
    size_t end = end_of_item(items, start);
    json_t *item = pv_parse_quietly(&reader->item_memory, (pv_slice){items.at + start, end - start});
    pv_enter_index(reader, index);
    if (!(item ? read(reader, item, target) : pv_reject(reader, "invalid JSON")))
      return false;
    pv_leave(reader);
    pv_memory_clear(&reader->item_memory);
    start = end + 1;
  }
  return true;
}
