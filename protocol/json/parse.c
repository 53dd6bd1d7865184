/* Runs jansson's parser in counted memory, and turns its complaints into errors with a place. */
#include "protocol/json/mishaps.h"
#include "protocol/json/reader.h"
#include "protocol/problem.h"

#include <stdlib.h>

/* jansson's hooks take no context, so the memory of the parse in progress is kept with the thread. Outside a parse
 * they are malloc and free, and the rest of the program uses jansson as usual. */
static _Thread_local pv_memory *parse_memory;

static void *allocate(size_t bytes) {
  return parse_memory ? pv_keep(parse_memory, bytes, 1) : malloc(bytes);
}

static void release(void *block) {
  if (!parse_memory)
    free(block);
}

void pv_protocol_start(void) {
  json_set_alloc_funcs(allocate, release);
  json_object_seed(0);
}

pv_memory *pv_lend_to_json(pv_memory *memory) {
  pv_memory *former = parse_memory;
  parse_memory = memory;
  return former;
}

typedef struct parse {
  pv_slice text;
  json_t *root;
  json_error_t fault;
} parse;

static void run_parser(void *context) {
  parse *job = context;
  job->root = json_loadb(job->text.at, job->text.length, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &job->fault);
}

/* The parser holds nothing but that memory, so it is safe to unwind through. */
static parse parse_into(pv_memory *memory, pv_slice text) {
  parse job = {.text = text};
  pv_memory *lent = pv_lend_to_json(memory);
  bool finished = pv_memory_try(run_parser, &job);
  pv_lend_to_json(lent);
  if (!finished)
    pv_memory_exhausted();
  return job;
}

json_t *pv_parse_quietly(pv_memory *memory, pv_slice text) {
  return parse_into(memory, text).root;
}

size_t pv_end_of_string(pv_slice text, size_t start) {
  size_t end = start + 1;
  while (end < text.length && text.at[end] != '"')
    end += text.at[end] == '\\' ? 2 : 1;
  return end < text.length ? end : text.length - 1;
}

/* Sets the path to where the text ends, given that it is well formed so far. Keys are left as they are written. */
static void follow_text(pv_reader *reader, pv_slice text) {
  bool key_next = false;
  for (size_t i = 0; i < text.length; i++) {
    char c = text.at[i];
    if (c == '{' || c == '[') {
      PV_PUSH(reader->scratch, reader->path, (pv_path_step){.key = c == '{' ? text.at + i : NULL});
      key_next = c == '{';
    } else if (c == '}' || c == ']') {
      pv_leave(reader);
      key_next = false;
    } else if (c == ',') {
      reader->path.at[reader->path.count - 1].index++;
      key_next = pv_current_step(reader).key != NULL;
    } else if (c == '"') {
      if (key_next)
        reader->path.at[reader->path.count - 1].key = text.at + i;
      key_next = false;
      i = pv_end_of_string(text, i);
    }
  }
}

static void decode_keys(pv_reader *reader, pv_slice text) {
  for (int32_t i = 0; i < reader->path.count; i++) {
    const char *written = reader->path.at[i].key;
    if (!written)
      continue;
    size_t start = (size_t)(written - text.at);
    pv_slice quoted = {written, pv_end_of_string(text, start) + 1 - start};
    reader->path.at[i].key = json_string_value(parse_into(reader->scratch, quoted).root);
    if (!reader->path.at[i].key)
      reader->path.count = i;
  }
}

/* Well-formed JSON that no document may hold is invalid, and so has a pointer. */
static void reject_value(pv_reader *reader, pv_slice before, enum json_error_code code) {
  follow_text(reader, before);
  decode_keys(reader, before);
  if (code == json_error_duplicate_key)
    pv_reject(reader, "duplicate key \"%.100s\"", pv_current_step(reader).key);
  else if (code == json_error_numeric_overflow)
    pv_reject(reader, "the number is too large: integers lie within 2^53 - 1 of zero");
  else
    pv_reject(reader, "text cannot contain \\u0000");
}

static bool is_blank(pv_slice text) {
  for (size_t i = 0; i < text.length; i++)
    if (text.at[i] != ' ' && text.at[i] != '\t' && text.at[i] != '\n')
      return false;
  return true;
}

static void refuse_syntax(pv_error *error, const json_error_t *fault, const char *advice) {
  pv_refuse(error, 400, "invalid JSON: %s%s%s", fault->text, advice ? "; " : "", advice ? advice : "");
}

static void explain(pv_reader *reader, pv_slice text, const json_error_t *fault) {
  enum json_error_code code = json_error_code(fault);
  size_t read = (size_t)fault->position < text.length ? (size_t)fault->position : text.length;
  if (code == json_error_duplicate_key || code == json_error_numeric_overflow || code == json_error_null_character ||
      code == json_error_null_byte_in_key)
    reject_value(reader, (pv_slice){text.at, read}, code);
  else if (code == json_error_invalid_utf8)
    refuse_syntax(reader->error, fault, "save the text as UTF-8");
  else if (is_blank(text))
    pv_refuse(reader->error, 400, "the input is empty");
  else
    refuse_syntax(reader->error, fault, pv_find_mishap(text, read));
  /* The parser stops before a byte that it cannot decode, and otherwise after the token that it cannot use. */
  reader->error->line = fault->line > 0 ? fault->line : 1;
  reader->error->column = fault->column + (code == json_error_invalid_utf8);
  if (reader->error->column < 1)
    reader->error->column = 1;
}

json_t *pv_parse_json(pv_reader *reader, pv_slice text) {
  parse job = parse_into(reader->scratch, text);
  if (!job.root)
    explain(reader, text, &job.fault);
  return job.root;
}
