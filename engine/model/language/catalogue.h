/* The operators of the problem language. One table serves both forms of expression, validation, and the docs. */
#ifndef PV_LANGUAGE_CATALOGUE_H
#define PV_LANGUAGE_CATALOGUE_H

#include "engine/model/language/expression.h"

typedef struct pv_operator {
  const char *name;
  const char *group;     /* "arithmetic", "comparison", "logic", "arrays", "global", "guards", "task" and so on */
  const char *infix;     /* or NULL */
  const char *signature; /* for people: "div(x, y)". NULL for a relation, whose parameters give it */
  const char *summary;   /* likewise */
  pv_op op;
  /* A letter for each argument: integer, Boolean, flat array or task. After "+", more of the same may follow. A capital
   * stands for any number, in nested arrays too. For PV_OP_OPEN it is as in pv_operation. NULL for a relation. */
  const char *takes;
  const pv_relation *relation; /* for PV_OP_RELATION */
  bool takes_task;             /* its argument is a task's id, not an expression */
  bool takes_text;             /* its first argument is a text */
  const pv_system *system;     /* for PV_OP_OPEN: the one that it belongs to, unless an argument's has it too */
  const char *plugin;          /* the name of the one that supplied it, or NULL */
} pv_operator;

/* The operators that plugins add to the built-in ones. NULL, or a zeroed one, adds none. It does not change once
 * threads use it. */
typedef struct pv_catalogue {
  pv_operator *added;
  int32_t count;
  const pv_system **systems;
  int32_t system_count;
} pv_catalogue;

/* The built-in operators, then the added ones; NULL past the last. */
const pv_operator *pv_operator_at(const pv_catalogue *catalogue, int32_t position);
const pv_operator *pv_find_operator(const pv_catalogue *catalogue, const char *name, size_t length);
/* Likewise for constraint systems. */
const pv_system *pv_system_at(const pv_catalogue *catalogue, int32_t position);

#endif
