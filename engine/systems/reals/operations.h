/* The real operations of the language, and the three ways in which a formula of them is posted. */
#ifndef PV_SYSTEMS_REALS_OPERATIONS_H
#define PV_SYSTEMS_REALS_OPERATIONS_H

#include <proviso/system.h>

/* The `code` of an operation. A program's steps and tests use the same, and a few of their own. */
typedef enum {
  PV_REAL_INTEGER,
  PV_REAL_CONSTANT,
  PV_REAL_VARIABLE, /* steps only */
  PV_REAL_NEG,
  PV_REAL_ABS,
  PV_REAL_SQRT,
  PV_REAL_EXP,
  PV_REAL_LOG,
  PV_REAL_SIN,
  PV_REAL_COS,
  PV_REAL_ITEM, /* steps only: its operand, as one of a list */
  PV_REAL_ADD,
  PV_REAL_SUB,
  PV_REAL_MUL,
  PV_REAL_DIVIDE,
  PV_REAL_MIN,
  PV_REAL_MAX,
  PV_REAL_POW,
  PV_REAL_WHOLE_POW, /* steps only */
  PV_REAL_BOTH,      /* steps only: two ways to write one number */
  PV_REAL_IF,
  PV_REAL_ELEMENT,
  PV_REAL_LIST, /* steps only: any of its items */
  PV_REAL_DOT,
  PV_REAL_EQ,
  PV_REAL_NE,
  PV_REAL_LT,
  PV_REAL_LE,
  PV_REAL_GT,
  PV_REAL_GE,
  PV_REAL_IN,
  PV_REAL_NOT_IN /* tests only */
} pv_real_code;

extern const pv_operation pv_real_operations[];

void pv_impose_real(pv_space *space, const pv_formula *test, pv_literal truth);
pv_var pv_compute_real(pv_space *space, const pv_formula *formula, pv_literal *defined);
void pv_strengthen_reals(pv_space *space, const pv_formula *tests, int32_t count);

#endif
