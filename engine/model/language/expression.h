/* Expressions of the problem language: typed, immutable trees, which may share subtrees. */
#ifndef PV_LANGUAGE_EXPRESSION_H
#define PV_LANGUAGE_EXPRESSION_H

#include "engine/support/memory.h"

#include <proviso/relation.h>
#include <proviso/system.h>

/* A Boolean may stand wherever an integer may. An array's items may be arrays. An open value is of a constraint system.
 */
typedef enum { PV_TYPE_BOOL, PV_TYPE_INT, PV_TYPE_ARRAY, PV_TYPE_TASK, PV_TYPE_OPEN, PV_TYPE_TEXT } pv_type;

/* What a node is, and what its `items` are once it has been made. */
typedef enum {
  PV_OP_CONSTANT, /* `value` */
  PV_OP_VARIABLE, /* `value` is its place among a solution's values */
  PV_OP_TASK,     /* `value` is its number */
  PV_OP_ARRAY,
  PV_OP_RELATION, /* a global constraint or a plugin's: an item for each parameter, a matrix as an array of arrays */
  PV_OP_OPEN,     /* of a constraint system: see `open` */

  PV_OP_ADD, /* any number of items; `sum` becomes this */
  PV_OP_SUB,
  PV_OP_MUL,
  PV_OP_NEG,
  PV_OP_DIV,
  PV_OP_MOD,
  PV_OP_POW,
  PV_OP_ABS,
  PV_OP_MIN, /* any number; of none, it is undefined */
  PV_OP_MAX,
  PV_OP_DOT, /* two flat arrays of one length, neither of which need be constant */

  PV_OP_EQ,
  PV_OP_NE,
  PV_OP_LT,
  PV_OP_LE,
  PV_OP_GT,
  PV_OP_GE,
  PV_OP_IN, /* an integer and a flat array */

  PV_OP_NOT,
  PV_OP_AND, /* any number */
  PV_OP_OR,
  PV_OP_XOR,
  PV_OP_IMPLIES,
  PV_OP_IFF,
  PV_OP_IF, /* Boolean if both branches are */

  PV_OP_ELEMENT, /* a flat array and an index. Boolean if there are items and all are; then out of range is false */
  PV_OP_COUNT,   /* a flat array and a value */
  PV_OP_NVALUE,  /* a flat array */

  PV_OP_EXISTS, /* these three are Boolean, and have a `form`: see forms.h */
  PV_OP_COND,
  PV_OP_CHOICE,
  PV_OP_PREVIOUS, /* its one item, as it was in the solution before. Only in the model's `improve` */

  PV_OP_START, /* these five have a PV_OP_TASK */
  PV_OP_END,
  PV_OP_DURATION,
  PV_OP_PRESENT,
  PV_OP_MODE,
  PV_OP_MAKESPAN, /* the measures, of the present tasks; each is 0 if there is none to count */
  PV_OP_TOTAL_TARDINESS,
  PV_OP_MAX_TARDINESS,
  PV_OP_TARDY_TASKS,
  PV_OP_TOTAL_EARLINESS,
  PV_OP_TOTAL_COMPLETION,
  PV_OP_TOTAL_SETUP,
  PV_OP_MOVED_TASKS, /* those whose start the hint gives, and that start elsewhere */
  PV_OP_TOTAL_SHIFT
} pv_op;

/* How a value, or a truth, can change when tasks move later. The last is both of the two before it. */
typedef enum { PV_TIMELESS, PV_RISES, PV_FALLS, PV_WANDERS } pv_trend;

/* An operation on the node's items; or else a decimal's value and spelling, or a text. */
typedef struct pv_open_node {
  const pv_system *system;
  const pv_operation *operation;
  pv_attribute value;
  const char *text;
} pv_open_node;

typedef struct pv_expression {
  uint8_t op;        /* a pv_op */
  uint8_t type;      /* a pv_type */
  uint8_t trend;     /* a pv_trend */
  bool partial : 1;  /* it may be undefined. A Boolean never is */
  bool nested : 1;   /* an array with an array among its items */
  bool booleans : 1; /* an array whose items, however nested, are all Boolean */
  bool has_open : 1; /* one that has an open value among them */
  int16_t depth;
  int32_t size; /* in nodes, if nothing were shared */
  int32_t count;
  union {
    const struct pv_expression *const *items;
    const pv_system *system; /* of an open variable */
  };
  union {
    int64_t value;
    const pv_relation *relation;
    const struct pv_form *form;
    const pv_open_node *open;
  };
  int64_t low, high; /* its value, where it has one, lies between them, and they within PV_MAX_VALUE */
} pv_expression;

/* NULL unless its type is PV_TYPE_OPEN. */
static inline const pv_system *pv_system_of_value(const pv_expression *node) {
  return node->type != PV_TYPE_OPEN ? NULL : node->op == PV_OP_OPEN ? node->open->system : node->system;
}

static inline pv_sort pv_sort_of(const pv_expression *node) {
  static const pv_sort sorts[] = {[PV_TYPE_BOOL] = PV_SORT_BOOLEAN,
                                  [PV_TYPE_INT] = PV_SORT_INTEGER,
                                  [PV_TYPE_ARRAY] = PV_SORT_ARRAY,
                                  [PV_TYPE_OPEN] = PV_SORT_OWN,
                                  [PV_TYPE_TEXT] = PV_SORT_TEXT};
  return sorts[node->type];
}

/* Trees are walked by recursion, so this bounds the stack. Chains such as a + b + c + ... count once. */
enum { PV_DEEPEST_EXPRESSION = 200 };
/* The most nodes in an expression, and the most variables, tasks and terms in a problem. An array counts in full each
 * time that it is mentioned, except under a constant index. */
enum { PV_MOST_TERMS = 50000000 };

/* Whether it is a task's start, end, duration or mode, which are undefined where the task is absent. */
static inline bool pv_is_task_term(const pv_expression *node) {
  return node->op >= PV_OP_START && node->op <= PV_OP_MODE && node->op != PV_OP_PRESENT;
}

#endif
