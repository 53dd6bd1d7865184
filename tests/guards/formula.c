#include "tests/guards/formula.h"

/* The first six are about the variables a, b and c, and the constant k. */
typedef enum { EQUAL, UNEQUAL, AT_MOST, SUM, QUOTIENT, DISTINCT, CALL, NOT, OR, IFF, EXISTS, COND, CHOICE, AND } shape;

typedef struct clause {
  int locals;
  const formula *when, *then; /* either may be NULL */
} clause;

struct formula {
  shape shape;
  int a, b, c, k;              /* a call is of definition c, on a + k and b */
  const formula *left, *right; /* `left` is also the `else` of a cond */
  clause clauses[3];
  int clause_count;
};

static int below(sample *made, int count) {
  return (int)pv_random_between(&made->random, 0, count - 1);
}

static formula *keep(sample *made, formula value) {
  formula *kept = pv_keep(&made->memory, 1, sizeof *kept);
  *kept = value;
  return kept;
}

static const formula *make(sample *made, int scope, int depth);

static clause make_clause(sample *made, int scope, int depth, bool has_body) {
  clause result = {.locals = below(made, 5) / 2};
  result.locals -= depth > 1 && result.locals > 1;
  result.when = below(made, 8) ? make(made, scope + result.locals, depth) : NULL;
  if (result.when && below(made, 3) == 0)
    result.when = keep(made, (formula){AND, .left = result.when, .right = make(made, scope + result.locals, 0)});
  result.then = has_body && below(made, 3) ? make(made, scope + result.locals, depth) : NULL;
  return result;
}

static const formula *make(sample *made, int scope, int depth) {
  formula *f = keep(made, (formula){.a = scope - 1 - below(made, 2)});
  f->shape = depth == 0 || below(made, 4) == 0 ? below(made, CALL + (made->defined > 0))
             : below(made, 3) == 0             ? NOT + below(made, 3)
                                               : EXISTS + below(made, 3);
  f->b = below(made, scope);
  f->c = below(made, f->shape == CALL ? made->defined : scope);
  f->k = below(made, 3) - 1;
  if (f->shape == NOT || f->shape == OR || f->shape == IFF || (f->shape == COND && below(made, 4)))
    f->left = make(made, scope, depth - 1);
  if (f->shape == OR || f->shape == IFF)
    f->right = make(made, scope, depth - 1);
  f->clause_count = f->shape < EXISTS ? 0 : f->shape == EXISTS ? 1 : 1 + below(made, 3);
  for (int i = 0; i < f->clause_count; i++)
    f->clauses[i] = make_clause(made, scope, depth - 1, f->shape != EXISTS);
  return f;
}

/* It counts its first parameter down to 0, as a cond or as a choice, and may negate the call. */
static const formula *make_recursion(sample *made) {
  const formula *ends = keep(made, (formula){AT_MOST, .a = 0, .b = -1});
  const formula *again = keep(made, (formula){CALL, .a = 0, .k = -1, .b = below(made, 2), .c = DEFINITIONS - 1});
  if (below(made, 3) == 0)
    again = keep(made, (formula){NOT, .left = again});
  const formula *step = keep(made, (formula){below(made, 2) ? AND : OR, .left = again, .right = make(made, 2, 0)});
  clause base = {.when = ends, .then = make(made, 2, 0)};
  if (below(made, 2))
    return keep(made, (formula){COND, .left = step, .clauses = {base}, .clause_count = 1});
  clause other = {.when = keep(made, (formula){NOT, .left = ends}), .then = step};
  return keep(made, (formula){CHOICE, .clauses = {other, base}, .clause_count = 2});
}

void make_sample(sample *made) {
  for (made->defined = 0; made->defined < DEFINITIONS; made->defined++)
    made->definitions[made->defined] = made->defined < DEFINITIONS - 1 ? make(made, 2, 1) : make_recursion(made);
  made->constraints[0] = make(made, GLOBALS, 3);
  made->constraints[1] = make(made, GLOBALS, 1);
}

static void write_variables(pv_text *text, char letter, int first, int count) {
  pv_text_add(text, "'variables':{");
  for (int i = 0; i < count; i++)
    pv_text_format(text, "%s'%c%d':{'min':0,'max':%d}", i ? "," : "", letter, first + i, VALUES - 1);
  pv_text_add(text, "}");
}

static void write_formula(pv_text *text, const formula *f, char letter, int scope);

static void write_member(pv_text *text, const char *key, const formula *f, char letter, int scope) {
  if (!f)
    return;
  pv_text_format(text, ",'%s':[", key);
  write_formula(text, f, letter, scope);
  pv_text_add(text, "]");
}

static void write_form(pv_text *text, const formula *f, char letter, int scope) {
  pv_text_add(text, f->shape == EXISTS ? "{'exists':"
                    : f->shape == COND ? "{'cond':{'clauses':["
                                       : "{'choice':{'clauses':[");
  for (int i = 0; i < f->clause_count; i++) {
    pv_text_add(text, i ? ",{" : "{");
    write_variables(text, letter, scope, f->clauses[i].locals);
    write_member(text, "when", f->clauses[i].when, letter, scope + f->clauses[i].locals);
    write_member(text, "then", f->clauses[i].then, letter, scope + f->clauses[i].locals);
    pv_text_add(text, "}");
  }
  pv_text_add(text, f->shape == EXISTS ? "" : "]");
  write_member(text, "else", f->left, letter, scope);
  pv_text_add(text, f->shape == EXISTS ? "}" : "}}");
}

/* A capital stands for that field of the formula, and N for c as a number. */
static void write_atom(pv_text *text, const formula *f, char letter) {
  static const char *const patterns[] = {"'A == B + K'",         "'A != B + K'",   "'A <= B + K'",
                                         "'A + B == C + K + 2'", "'A div B == C'", "'all_different(A, B, C)'",
                                         "'dN(A + K, B)'"};
  for (const char *at = patterns[f->shape]; *at; at++) {
    int variable = *at == 'A' ? f->a : *at == 'B' ? f->b : f->c;
    if (*at == 'K' || *at == 'N')
      pv_text_integer(text, *at == 'K' ? f->k : f->c);
    else if (*at < 'A' || *at > 'C')
      pv_text_append(text, at, 1);
    else if (variable < 0)
      pv_text_add(text, "0");
    else
      pv_text_format(text, "%c%d", letter, variable);
  }
}

static void write_formula(pv_text *text, const formula *f, char letter, int scope) {
  static const char *const names[] = {[NOT] = "not", [OR] = "or", [IFF] = "iff", [AND] = "and"};
  if (f->shape <= CALL) {
    write_atom(text, f, letter);
  } else if (!names[f->shape]) {
    write_form(text, f, letter, scope);
  } else {
    pv_text_format(text, "{'%s':[", names[f->shape]);
    write_formula(text, f->left, letter, scope);
    pv_text_add(text, f->right ? "," : "");
    if (f->right)
      write_formula(text, f->right, letter, scope);
    pv_text_add(text, "]}");
  }
}

void write_sample(pv_text *text, const sample *made) {
  write_variables(text, 'x', 0, GLOBALS);
  pv_text_add(text, ",'definitions':{");
  for (int d = 0; d < DEFINITIONS; d++) {
    pv_text_format(text, "%s'd%d':{'parameters':['p0','p1']", d ? "," : "", d);
    write_member(text, "constraints", made->definitions[d], 'p', 2);
    pv_text_add(text, "}");
  }
  pv_text_add(text, "}");
  write_member(text, "constraints", &(formula){AND, .left = made->constraints[0], .right = made->constraints[1]}, 'x',
               GLOBALS);
}

static bool holds(const sample *made, const formula *f, int64_t *values, int scope);

/* Whether some values of the clause's variables satisfy its guard and, if asked, its body. */
static bool can_hold(const sample *made, const clause *c, bool with_body, int64_t *values, int scope) {
  for (int n = 0; n < (c->locals == 0 ? 1 : c->locals == 1 ? VALUES : VALUES * VALUES); n++) {
    values[scope] = n % VALUES;
    values[scope + 1] = n / VALUES;
    if (holds(made, c->when, values, scope + c->locals) &&
        (!with_body || holds(made, c->then, values, scope + c->locals)))
      return true;
  }
  return false;
}

static bool form_holds(const sample *made, const formula *f, int64_t *values, int scope) {
  for (int i = 0; i < f->clause_count; i++)
    if (can_hold(made, &f->clauses[i], f->shape != COND, values, scope))
      return can_hold(made, &f->clauses[i], true, values, scope);
  return f->shape == COND && holds(made, f->left, values, scope);
}

static bool holds(const sample *made, const formula *f, int64_t *values, int scope) {
  if (!f)
    return true;
  int64_t a = values[f->a];
  int64_t b = f->b < 0 ? 0 : values[f->b];
  int64_t c = values[f->c];
  switch (f->shape) {
  case EQUAL:
    return a == b + f->k;
  case UNEQUAL:
    return a != b + f->k;
  case AT_MOST:
    return a <= b + f->k;
  case SUM:
    return a + b == c + f->k + 2;
  case QUOTIENT:
    return b != 0 && a / b == c;
  case DISTINCT:
    return a != b && b != c && a != c;
  case CALL:
    return holds(made, made->definitions[f->c], (int64_t[MOST_IN_SCOPE]){a + f->k, b}, 2);
  case NOT:
    return !holds(made, f->left, values, scope);
  case OR:
    return holds(made, f->left, values, scope) || holds(made, f->right, values, scope);
  case AND:
    return holds(made, f->left, values, scope) && holds(made, f->right, values, scope);
  case IFF:
    return holds(made, f->left, values, scope) == holds(made, f->right, values, scope);
  default:
    return form_holds(made, f, values, scope);
  }
}

bool is_solution(const sample *made, const int64_t *values) {
  int64_t frame[MOST_IN_SCOPE] = {values[0], values[1], values[2]};
  return holds(made, made->constraints[0], frame, GLOBALS) && holds(made, made->constraints[1], frame, GLOBALS);
}
