/* Numbers, names and ids in the text of an expression, and what to say about a token that does not belong. */
#include "protocol/language/parser.h"

#include "engine/model/language/open_calls.h"

#include <stdlib.h>
#include <string.h>

/* How other languages write what this one has. */
static const struct {
  const char *foreign, *ours;
} habits[] = {
    {"=", "=="},        {"<>", "!="},        {"=<", "<="},   {"=>", "-> or >="}, {"<=>", "<->"}, {"&&", "and"},
    {"&", "and"},       {"||", "or"},        {"|", "or"},    {"!", "not"},       {"~", "not"},   {"%", "mod"},
    {"^", "pow(a, b)"}, {"**", "pow(a, b)"}, {"AND", "and"}, {"OR", "or"},       {"≤", "<="},    {"≥", ">="},
    {"≠", "!="},        {"−", "-"},          {"×", "*"},     {"÷", "/"},
};

enum { LONGEST_QUOTE = 100 };

bool pv_blame_column(const pv_parser *parser, const char *at) {
  int64_t column = 1;
  for (const char *c = parser->text; c < at; c++)
    column += ((unsigned char)*c & 0xc0) != 0x80;
  parser->reader->error->line = 0;
  parser->reader->error->column = column;
  return false;
}

static const char *our_spelling(pv_token token) {
  for (size_t i = 0; i < sizeof habits / sizeof *habits; i++)
    if (pv_token_is(token, habits[i].foreign))
      return habits[i].ours;
  return NULL;
}

bool pv_reject_token(const pv_parser *parser, const char *expected) {
  pv_token token = parser->token;
  const char *ours = our_spelling(token);
  if (token.kind == PV_TOKEN_END)
    pv_reject(parser->reader, "expected %s, but the expression ends", expected);
  else if (token.kind == PV_TOKEN_UNCLOSED)
    pv_reject(parser->reader, "the quote %c is never closed", *token.at);
  else if (token.kind == PV_TOKEN_QUOTED && *token.at != '`')
    pv_reject(parser->reader, "expected %s, but found the text %.*s; only a task's id or a label goes in such quotes",
              expected, LONGEST_QUOTE, pv_token_text(parser, token));
  else
    pv_reject(parser->reader, "expected %s, but found \"%.*s\"%s%s", expected, LONGEST_QUOTE,
              pv_token_text(parser, token), ours ? "; write " : "", ours ? ours : "");
  return pv_blame_column(parser, token.at);
}

const char *pv_token_text(const pv_parser *parser, pv_token token) {
  pv_text *word = &parser->reader->word;
  word->memory = parser->reader->scratch;
  word->length = 0;
  pv_text_append(word, token.at, token.length);
  return word->at;
}

/* What a quoted token says, or NULL if it has a bad escape. */
static const char *unquote(const pv_parser *parser, pv_token token) {
  if (*token.at == '"' && memchr(token.at, '\\', token.length))
    return json_string_value(pv_parse_json(parser->reader, (pv_slice){token.at, token.length}));
  pv_token_text(parser, (pv_token){.at = token.at + 1, .length = token.length - 2});
  char *text = parser->reader->word.at;
  char *end = text;
  for (const char *c = text; *c; c += *c == *token.at ? 2 : 1)
    *end++ = *c;
  *end = 0;
  return text;
}

/* A double holds every integer within PV_JSON_MAX exactly, and rounds none from outside into that range. */
bool pv_take_number(pv_parser *parser) {
  pv_token token = parser->token;
  const char *digits = pv_token_text(parser, token);
  double number = strtod(digits, NULL);
  bool is_large = number > (double)PV_JSON_MAX;
  if (is_large && !pv_has_point(token.at, token.at + token.length)) {
    pv_reject(parser->reader, "the number is too large: integers lie within 2^53 - 1 of zero");
    return pv_blame_column(parser, token.at);
  }
  if (!is_large && pv_is_whole(token))
    pv_push_operand(parser->reader, pv_make_integer(parser->reader->model, (int64_t)number), token.at);
  else if (!pv_push_decimal(parser->reader, digits, token.at))
    return pv_blame_column(parser, token.at);
  parser->token = pv_token_after(token);
  return true;
}

bool pv_take_text(pv_parser *parser) {
  pv_token token = parser->token;
  if (token.kind != PV_TOKEN_QUOTED || *token.at == '`')
    return pv_reject_token(parser, "a text in quotes");
  const char *text = unquote(parser, token);
  if (!text) {
    pv_reject(parser->reader, "the text is not a valid JSON string: look at its backslashes");
    return pv_blame_column(parser, token.at);
  }
  pv_push_operand(parser->reader, pv_make_text(parser->reader->model, text), token.at);
  parser->token = pv_token_after(token);
  return true;
}

static void reject_variable(const pv_parser *parser, const char *name) {
  pv_reader *reader = parser->reader;
  const char *longer = pv_scope_prefix(&reader->scope, parser->token.at, parser->token.length);
  pv_spelling spelling = {.word = parser->text}; /* the whole text may be a name that is not an identifier */
  pv_scope_offer(&reader->scope, &spelling);
  if (!spelling.nearest) {
    spelling.word = name;
    pv_scope_offer(&reader->scope, &spelling);
  }
  if (longer)
    pv_reject(reader, "unknown variable \"%.100s\"; in an expression, the name \"%.100s\" needs backquotes", name,
              longer);
  else if (pv_names_find(&reader->tasks, name) >= 0)
    pv_reject(reader, "\"%.100s\" is a task, not a variable; write start(%.100s) or end(%.100s)", name, name, name);
  else if (!spelling.nearest && pv_find_operator(reader->catalogue, name, strlen(name)))
    pv_reject(reader, "unknown variable \"%.100s\"; did you mean \"%.100s()\"?", name, name);
  else {
    pv_spelling_offer(&spelling, "true");
    pv_spelling_offer(&spelling, "false");
    pv_reject(reader, "unknown variable \"%.100s\"%s", name, pv_spelling_advice(&spelling));
  }
}

bool pv_take_variable(pv_parser *parser) {
  pv_token token = parser->token;
  const char *name = token.kind == PV_TOKEN_QUOTED ? unquote(parser, token) : pv_token_text(parser, token);
  const pv_expression *meaning = pv_look_up_name(parser->reader, name);
  if (!meaning) {
    reject_variable(parser, name);
    return pv_blame_column(parser, token.at);
  }
  pv_push_operand(parser->reader, meaning, token.at);
  parser->token = pv_token_after(token);
  return true;
}

bool pv_take_task_argument(pv_parser *parser, bool *taken) {
  pv_token token = parser->token;
  pv_token next = pv_token_after(token);
  bool is_bare = token.kind == PV_TOKEN_WORD && (pv_token_is(next, ",") || pv_token_is(next, ")")) &&
                 !pv_token_is(token, "true") && !pv_token_is(token, "false") &&
                 pv_names_task(parser->reader, pv_token_text(parser, token));
  *taken = is_bare || (token.kind == PV_TOKEN_QUOTED && *token.at != '`');
  if (!is_bare)
    return !*taken || pv_take_task(parser);
  parser->token = next;
  return pv_push_task(parser->reader, pv_token_text(parser, token), token.at);
}

static pv_token bare_id(const char *text) {
  size_t length = strcspn(text, ")");
  while (length && strchr(" \t\r\n", text[length - 1]))
    length--;
  return (pv_token){PV_TOKEN_WORD, text, length};
}

bool pv_take_task(pv_parser *parser) {
  pv_token token = parser->token;
  if (token.kind != PV_TOKEN_QUOTED)
    token = bare_id(token.at);
  if (!token.length || parser->token.kind == PV_TOKEN_UNCLOSED)
    return pv_reject_token(parser, "a task's id");
  const char *id = token.kind == PV_TOKEN_QUOTED ? unquote(parser, token) : pv_token_text(parser, token);
  if (!id)
    pv_reject(parser->reader, "the id is not a valid JSON string: look at its backslashes");
  if (!id || !pv_push_task(parser->reader, id, token.at))
    return pv_blame_column(parser, token.at);
  parser->token = pv_token_after(token);
  return true;
}
