/* Turning expressions into variables and propagators. This works at the root, inside search and in a local space.
 *
 * Every variable that it adds is a function of the problem's own, even where a term is undefined, so fixing those fixes
 * all by propagation. */
#ifndef PV_LOWERING_LOWERING_H
#define PV_LOWERING_LOWERING_H

#include "engine/model/lowering/schedule.h"
#include "engine/propagators/arithmetic.h"

/* A sum, whose terms are those on the lowering's stack from `first` on. No term's value, nor the constant, passes
 * 2 * PV_MAX_VALUE in magnitude. */
typedef struct pv_sum {
  int32_t first;
  int64_t constant;
} pv_sum;

/* Results that are worth making once, by operator and operands. */
enum { PV_MEMO_MUL, PV_MEMO_DIV, PV_MEMO_MOD, PV_MEMO_POW, PV_MEMO_ABS, PV_MEMO_LE, PV_MEMO_EQ, PV_MEMOS };

typedef struct pv_required_test {
  const pv_system *system;
  pv_formula test;
} pv_required_test;

typedef struct pv_lowering {
  pv_space *space; /* its memory holds the vectors here */
  const pv_model *model;
  const pv_schedule *schedule;
  const pv_var *variables;       /* for each of a solution's values */
  struct pv_evaluator *previous; /* over the solution that `improve` compares with */
  pv_consistency consistency;
  int32_t calls;   /* of recursive definitions, open around what it lowers */
  int32_t nesting; /* the depths of the expressions that are being lowered around it, added up */

  PV_VECTOR(pv_term) terms;
  /* The literals under which the terms lowered so far are defined: the nearest Boolean expression takes them. While
   * `must_be_defined`, they are told instead. */
  PV_VECTOR(pv_literal) conditions;
  bool must_be_defined;

  pv_table memos[PV_MEMOS];
  PV_VECTOR(pv_var) results;
  /* If set, the equations that must hold are gathered here, with their terms in `equation_memory`. */
  pv_memory *equation_memory;
  PV_VECTOR(pv_equation) equations;
  PV_VECTOR(pv_required_test) tests; /* likewise for constraint systems, wholly in that memory */

  bool overflowed; /* a value might have passed PV_MAX_VALUE, so the space says nothing about the problem */
} pv_lowering;

/* Frees its vectors. */
void pv_end_lowering(pv_lowering *lower);

/* additions.c */

/* The value of a PV_OP_PREVIOUS. */
int64_t pv_lower_previous(pv_lowering *lower, const pv_expression *expression);

/* sums.c */

pv_sum pv_lower_sum(pv_lowering *lower, const pv_expression *expression);
/* left - right */
pv_sum pv_lower_difference(pv_lowering *lower, const pv_expression *left, const pv_expression *right);
pv_sum pv_sum_of(pv_lowering *lower, pv_var x);
/* The sum is the last on the stack. */
pv_sum pv_add_term(pv_lowering *lower, pv_sum sum, int64_t coefficient, pv_var x);
/* Pops the sum, and gives a variable that equals it. */
pv_var pv_sum_variable(pv_lowering *lower, pv_sum sum);
/* For an open value it gives the handle. */
pv_var pv_lower_integer(pv_lowering *lower, const pv_expression *expression);
/* The items of a flat array, in scratch memory. */
pv_var *pv_lower_array(pv_lowering *lower, const pv_expression *array);

/* functions.c */

/* Whether pv_lower_function serves for it. It serves for a product of two variables too. */
bool pv_is_function(const pv_expression *expression);
/* `result`, which may be NULL, is a variable that it must equal. */
pv_var pv_lower_function(pv_lowering *lower, const pv_expression *expression, const pv_var *result);
pv_var pv_lower_product(pv_lowering *lower, pv_var x, pv_var y);
pv_var pv_lower_choice(pv_lowering *lower, pv_literal condition, pv_var yes, pv_var no);
void pv_needs(pv_lowering *lower, pv_literal defined);
const pv_var *pv_recall(const pv_lowering *lower, int memo, pv_var x, pv_var y);
void pv_remember(pv_lowering *lower, int memo, pv_var x, pv_var y, pv_var result);

/* Between these two, what is lowered must be defined only if the branch is taken. */
typedef struct pv_branch_mark {
  bool must_be_defined;
  int32_t first;
} pv_branch_mark;
pv_branch_mark pv_enter_branch(pv_lowering *lower);
void pv_leave_branch(pv_lowering *lower, pv_branch_mark mark, pv_literal taken);

/* formulas.c. The node is a PV_OP_OPEN. */

pv_var pv_lower_open_value(pv_lowering *lower, const pv_expression *node);
/* `known`, if it is not NULL, is the literal to use. */
pv_literal pv_lower_open_test(pv_lowering *lower, const pv_expression *node, const pv_literal *known);
void pv_strengthen_tests(pv_lowering *lower);

/* problem.c */

/* One of the declaration's variables. */
pv_var pv_lower_declaration(pv_space *space, const pv_declaration *declaration);

/* measures.c */

/* A term about one task, or a measure of them all. */
pv_sum pv_lower_measure(pv_lowering *lower, const pv_expression *expression);
/* The start, end, duration or mode of task `t`, whether it is present or not. */
pv_var pv_lower_task_variable(pv_lowering *lower, pv_op op, int32_t t);

/* comparisons.c */

/* Each pops the sum, and compares it with 0. `truth`, which may be NULL, is a literal to use for the answer. */
void pv_impose_comparison(pv_lowering *lower, pv_sum sum, pv_op op, pv_literal condition);
pv_literal pv_reify_comparison(pv_lowering *lower, pv_sum sum, pv_op op, const pv_literal *truth);
pv_literal pv_reify_equality(pv_lowering *lower, pv_var x, pv_var y);
/* The comparison that holds where this one does not. */
pv_op pv_opposite(pv_op op);

/* logic.c */

/* A literal that holds exactly where the Boolean expression does. */
pv_literal pv_lower_boolean(pv_lowering *lower, const pv_expression *expression);
/* If the condition holds, the expression has this truth. */
void pv_impose_expression(pv_lowering *lower, const pv_expression *expression, bool truth, pv_literal condition);
/* Pops the conditions from `first` on, and gives their conjunction; `truth` as above. */
pv_literal pv_pop_conjunction(pv_lowering *lower, int32_t first, const pv_literal *truth);

#endif
