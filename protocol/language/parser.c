/* The grammar of expressions as text, parsed by precedence climbing. */
#include "protocol/language/parser.h"

#include "protocol/language/definitions.h"

/* From the loosest to the tightest. */
typedef enum { IFF, IMPLIES, OR, XOR, AND, NOT, COMPARISON, SUM, PRODUCT, NEGATION } precedence;

typedef struct infix {
  const char *sign, *name;
  precedence level;
} infix;

static const infix infixes[] = {
    {"+", "add", SUM},          {"-", "sub", SUM},        {"*", "mul", PRODUCT},    {"/", "divide", PRODUCT},
    {"==", "eq", COMPARISON},   {"!=", "ne", COMPARISON}, {"<", "lt", COMPARISON},  {"<=", "le", COMPARISON},
    {">", "gt", COMPARISON},    {">=", "ge", COMPARISON}, {"in", "in", COMPARISON}, {"div", "div", PRODUCT},
    {"mod", "mod", PRODUCT},    {"and", "and", AND},      {"or", "or", OR},         {"xor", "xor", XOR},
    {"->", "implies", IMPLIES}, {"<->", "iff", IFF},      {"iff", "iff", IFF},      {"implies", "implies", IMPLIES},
};

static bool parse(pv_parser *parser, precedence loosest);

static const infix *infix_in_hand(const pv_parser *parser) {
  for (size_t i = 0; parser->token.length && i < sizeof infixes / sizeof *infixes; i++)
    if (pv_token_is(parser->token, infixes[i].sign))
      return &infixes[i];
  return NULL;
}

/* Moves past the token in hand, and returns where it was. */
static const char *advance(pv_parser *parser) {
  const char *at = parser->token.at;
  parser->token = pv_token_after(parser->token);
  return at;
}

static bool accept(pv_parser *parser, const char *sign) {
  return pv_token_is(parser->token, sign) && advance(parser);
}

static bool expect(pv_parser *parser, const char *sign, const char *expected) {
  return accept(parser, sign) || pv_reject_token(parser, expected);
}

static int32_t top(const pv_parser *parser) {
  return parser->reader->operands.count - 1;
}

/* `at` is the operator's place, which takes the blame unless an argument does. */
static bool reduce(pv_parser *parser, const pv_operator *callee, int32_t first, const char *at) {
  pv_reader *reader = parser->reader;
  const char *source = first <= top(parser) && reader->sources.at[first] < at ? reader->sources.at[first] : at;
  if (pv_divides_integers(reader, callee, first) && pv_has_point(source, parser->token.at) &&
      !pv_divide_exactly(reader, callee))
    return pv_blame_column(parser, at);
  int32_t blamed = -1;
  return pv_reduce(reader, callee, first, source, &blamed) ||
         pv_blame_column(parser, blamed < 0 ? at : reader->sources.at[blamed]);
}

static bool apply(pv_parser *parser, const char *name, int32_t first, const char *at) {
  const pv_operator *callee = pv_resolve_operator(parser->reader, name);
  return callee && reduce(parser, callee, first, at);
}

/* Every cycle of the recursion passes through here. */
static bool parse_nested(pv_parser *parser, precedence loosest) {
  if (!pv_descend(parser->reader))
    return pv_blame_column(parser, parser->token.at);
  if (!parse(parser, loosest))
    return false;
  pv_ascend(parser->reader);
  return true;
}

static bool parse_list(pv_parser *parser, bool with_tasks, const char *closing, const char *expected) {
  if (accept(parser, closing))
    return true;
  do {
    bool taken = false;
    if ((with_tasks && !pv_take_task_argument(parser, &taken)) || (!taken && !parse_nested(parser, IFF)))
      return false;
  } while (accept(parser, ","));
  return expect(parser, closing, expected);
}

/* Up to the closing parenthesis, and past it. */
static bool parse_arguments(pv_parser *parser, const pv_operator *callee) {
  if (callee->takes_task)
    return pv_take_task(parser) && expect(parser, ")", "\")\"");
  if (!callee->takes_text)
    return parse_list(parser, pv_is_definition(callee), ")", "\",\" or \")\"");
  bool parsed = pv_take_text(parser);
  while (parsed && accept(parser, ","))
    parsed = parse_nested(parser, IFF);
  return parsed && expect(parser, ")", "\",\" or \")\"");
}

static bool parse_call(pv_parser *parser) {
  const pv_operator *callee = pv_resolve_operator(parser->reader, pv_token_text(parser, parser->token));
  const char *at = advance(parser);
  if (!callee)
    return pv_blame_column(parser, at);
  if (pv_takes_clauses(callee)) {
    pv_reject(parser->reader, "%s has no text form; write it as JSON: {\"%s\": {...}}", callee->name, callee->name);
    return pv_blame_column(parser, at);
  }
  advance(parser);
  int32_t first = top(parser) + 1;
  return parse_arguments(parser, callee) && reduce(parser, callee, first, at);
}

static bool parse_word(pv_parser *parser) {
  bool is_true = pv_token_is(parser->token, "true");
  if (is_true || pv_token_is(parser->token, "false")) {
    pv_push_operand(parser->reader, pv_make_boolean(parser->reader->model, is_true), advance(parser));
    return true;
  }
  if (pv_token_is(pv_token_after(parser->token), "("))
    return parse_call(parser);
  if (!pv_token_is(parser->token, "not"))
    return pv_take_variable(parser);
  pv_reject(parser->reader, "\"not\" binds more loosely than what comes before it; write not(...)");
  return pv_blame_column(parser, parser->token.at);
}

static bool parse_primary(pv_parser *parser) {
  pv_token token = parser->token;
  int32_t first = top(parser) + 1;
  if (token.kind == PV_TOKEN_NUMBER)
    return pv_take_number(parser);
  if (token.kind == PV_TOKEN_WORD)
    return parse_word(parser);
  if (token.kind == PV_TOKEN_QUOTED && *token.at == '`')
    return pv_take_variable(parser);
  if (accept(parser, "["))
    return parse_list(parser, false, "]", "\",\" or \"]\"") && reduce(parser, NULL, first, token.at);
  if (!accept(parser, "("))
    return pv_reject_token(parser, "a value");
  if (!parse_nested(parser, IFF))
    return false;
  parser->reader->sources.at[first] = token.at;
  return expect(parser, ")", "an operator or \")\"");
}

static bool parse_indexed(pv_parser *parser) {
  if (!parse_primary(parser))
    return false;
  while (pv_token_is(parser->token, "[")) {
    const char *at = advance(parser);
    if (!parse_nested(parser, IFF) || !expect(parser, "]", "an operator or \"]\"") ||
        !apply(parser, "element", top(parser) - 1, at))
      return false;
  }
  return true;
}

/* A negative number is a constant, as it is in a tree. */
static bool negate(pv_parser *parser, const char *at) {
  pv_reader *reader = parser->reader;
  if (reader->operands.at[top(parser)]->op != PV_OP_CONSTANT)
    return apply(parser, "neg", top(parser), at);
  int64_t value = pv_pop_operand(reader)->value;
  pv_push_operand(reader, pv_make_integer(reader->model, -value), at);
  return true;
}

/* `not(a) + b` is a call like any other, whereas `not (a) + b` negates the sum. */
static bool parse_prefixed(pv_parser *parser, precedence loosest) {
  const char *at = parser->token.at;
  if (accept(parser, "-"))
    return parse_nested(parser, NEGATION) && negate(parser, at);
  if (loosest > NOT || !pv_token_is(parser->token, "not") || at[parser->token.length] == '(')
    return parse_indexed(parser);
  advance(parser);
  return parse_nested(parser, NOT) && apply(parser, "not", top(parser), at);
}

/* `and` and `or` would flatten an array, which as signs they should not. */
static bool expect_scalar(const pv_parser *parser, const infix *sign) {
  if (sign->level == PRODUCT || parser->reader->operands.at[top(parser)]->type != PV_TYPE_ARRAY)
    return true;
  pv_reject(parser->reader, "\"%s\" takes single values, not an array; index it, or write %s(...)", sign->sign,
            sign->level == SUM ? "sum" : sign->name);
  return pv_blame_column(parser, parser->reader->sources.at[top(parser)]);
}

/* Any number of operands between the same sign, or between + and -, make one call. */
static bool parse_chain(pv_parser *parser, const infix *opening) {
  int32_t first = top(parser);
  const char *start = parser->token.at;
  if (!expect_scalar(parser, opening))
    return false;
  for (const infix *sign = opening; sign;) {
    const char *at = advance(parser);
    if (!parse(parser, sign->level + 1) || !expect_scalar(parser, sign))
      return false;
    const infix *next = infix_in_hand(parser);
    next = next == sign || (next && next->level == SUM && sign->level == SUM) ? next : NULL;
    if (!next && top(parser) == first + 1)
      return apply(parser, sign->name, first, at);
    if (*at == '-' && !negate(parser, at))
      return false;
    sign = next;
  }
  return apply(parser, opening->level == SUM ? "add" : opening->name, first, start);
}

static bool parse_infix(pv_parser *parser, const infix *sign) {
  if (sign->level == SUM || *sign->sign == '*' || sign->level == AND || sign->level == OR)
    return parse_chain(parser, sign);
  const char *at = advance(parser);
  if (!(sign->level == IMPLIES ? parse_nested(parser, IMPLIES) : parse(parser, sign->level + 1)))
    return false;
  const infix *next = sign->level == COMPARISON ? infix_in_hand(parser) : NULL;
  if (!next || next->level != COMPARISON)
    return apply(parser, sign->name, top(parser) - 1, at);
  pv_reject(parser->reader, "comparisons cannot be chained; write a %s b and b %s c", sign->sign, next->sign);
  return pv_blame_column(parser, parser->token.at);
}

/* Pushes the longest expression whose operators are all at least as tight as `loosest`. */
static bool parse(pv_parser *parser, precedence loosest) {
  if (!parse_prefixed(parser, loosest))
    return false;
  for (const infix *sign = NULL; (sign = infix_in_hand(parser)) && sign->level >= loosest;)
    if (!parse_infix(parser, sign))
      return false;
  /* Whatever else can follow is for a caller to take. Saying so now keeps a stray sign from causing a type error. */
  pv_token token = parser->token;
  return !token.length || infix_in_hand(parser) || pv_token_is(token, ")") || pv_token_is(token, "]") ||
         pv_token_is(token, ",") || pv_reject_token(parser, "an operator");
}

const pv_expression *pv_read_expression_text(pv_reader *reader, const char *text) {
  const pv_expression *variable = pv_look_up_name(reader, text);
  if (variable)
    return variable;
  pv_parser parser = {reader, text, pv_first_token(text)};
  if (!parse(&parser, IFF) || (parser.token.kind != PV_TOKEN_END && !pv_reject_token(&parser, "an operator")))
    return NULL;
  return pv_pop_operand(reader);
}
