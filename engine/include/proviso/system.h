/* Constraint systems: new kinds of variable, as in "Adding Constraint Systems to DFKI Oz" (Müller, 1995).
 *
 * An open variable is a pv_var, its handle, with any number of cells and some data. The handle and the cells are
 * integer variables, in whose bounds the system keeps what it knows. So waking, backtracking, cloning, learning, guards
 * and search need no code from it. Subscribing to a handle subscribes to its cells, and PV_UNEXPLAINED covers them.
 * Search may branch on any cell, but on a handle only as `split` says. The functions for integers, such as pv_is_fixed,
 * pv_same and pv_unify, see the handle alone: for the whole variable use pv_is_determined and pv_unify_open.
 *
 * Callbacks keep the rules of propagator.h. They narrow with PV_UNEXPLAINED, unless they are a propagator's own. */
#ifndef PROVISO_SYSTEM_H
#define PROVISO_SYSTEM_H

#include <proviso/propagator.h>
#include <proviso/search.h>

/* What is known of a variable, outside any space: a declaration, a domain, or a value. The system chooses the words,
 * but `describe`, `read_value` and `evaluate` must put the same ones for the same value. */
typedef struct pv_attribute {
  const int64_t *words;
  int32_t count;
} pv_attribute;

/* Where a callback puts words or text. */
typedef struct pv_sink pv_sink;

PV_API void pv_put_word(pv_sink *sink, int64_t word);
PV_API __attribute__((format(printf, 2, 3))) void pv_put_text(pv_sink *sink, const char *format, ...);
/* As a JSON string, from UTF-8. */
PV_API void pv_put_quoted(pv_sink *sink, const char *text);
/* Zeroed working space, which lasts at least until the callback returns. */
PV_API void *pv_sink_scratch(pv_sink *sink, size_t count, size_t size);
/* 0 for the first key, 1 for the next that differs, and so on, across all the variables of a solution or a space. */
PV_API int64_t pv_number_of(pv_sink *sink, int64_t key);

typedef enum {
  PV_DATUM_NULL,
  PV_DATUM_BOOLEAN,
  PV_DATUM_INTEGER,
  PV_DATUM_DECIMAL,
  PV_DATUM_TEXT,
  PV_DATUM_ARRAY,
  PV_DATUM_OBJECT
} pv_datum_kind;

/* A piece of JSON. A whole number within 2^53 is an integer, however it was written. */
typedef struct pv_datum {
  pv_datum_kind kind;
  const char *key;  /* of an object's member. Those that are null are left out */
  const char *text; /* of a text, and of any number its shortest spelling */
  int64_t integer;  /* of an integer or a Boolean */
  const struct pv_datum *items;
  int32_t count;
} pv_datum;

/* NULL if the object has no such member. */
PV_API const pv_datum *pv_datum_at(const pv_datum *object, const char *key);
/* Says why the datum is refused. Returns false. */
PV_API __attribute__((format(printf, 3, 4))) bool pv_refuse_datum(pv_sink *sink, const pv_datum *datum,
                                                                  const char *format, ...);

typedef enum { PV_SORT_OWN, PV_SORT_INTEGER, PV_SORT_BOOLEAN, PV_SORT_TEXT, PV_SORT_ARRAY } pv_sort;

/* A tree of one system's operations. For `impose` and `compute`, a leaf has its `variable`, which for a Boolean is 0 or
 * 1; but a decimal constant has its `value`. For `evaluate`, operands are leaves with an `integer` or a `value`. */
typedef struct pv_formula {
  pv_sort sort;
  const struct pv_operation *operation; /* NULL for a leaf or an array */
  const struct pv_formula *items;       /* the operands, or the array's items */
  int32_t count;
  pv_var variable;
  int64_t integer;
  pv_attribute value; /* `words` is NULL where there is none */
  const char *text;   /* it outlives the space */
} pv_formula;

/* For a test, whether it holds; for anything else, whether it is defined. PV_MAYBE is for values that stand for many.
 */
typedef enum { PV_NO, PV_YES, PV_MAYBE } pv_certainty;

typedef struct pv_operation {
  /* One of the language's, such as "add" or "if", which this takes over where an operand is of the system; or a new
   * one, which needs the next two. NULL makes it a conversion, which takes "i" or "a" and gives the system's own.
   * What takes over keeps the number of operands, and a test stays one: "eq" takes "ss", "if" "bss", and "element",
   * which is partial, "Si". Other logic, guards, task terms and "previous" cannot be taken over. */
  const char *name;
  const char *signature, *summary; /* for the catalogue: "span(from, to)", and a sentence */
  /* A letter for each operand: s for the system's own, i an integer, b a Boolean, t a text (first only), a an array of
   * integers, S one of its own. After the last, + allows more of it, and * any number. */
  const char *takes;
  bool flattens; /* it takes "s*", and arrays are spread out */
  pv_sort gives;
  bool partial;      /* it may be undefined where its operands are not */
  int64_t low, high; /* of an integer that it gives */
  int code;          /* for the system's own use */
  /* The plain meaning, which checks solutions and shares no code with propagation. It puts an integer or a value,
   * unless it is a test. "if" is never evaluated. */
  pv_certainty (*evaluate)(const struct pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result);
  /* Optional, for a constructor: puts the operand at `position` from which it gives `value`. Only the operands' texts
   * are known. It lets the checker find the values of local variables. */
  pv_certainty (*take_apart)(const pv_formula *operands, int32_t count, pv_attribute value, int32_t position,
                             pv_sink *operand);
  /* Room for later versions. Leave it zero. */
  void *reserved[4];
} pv_operation;

/* What unification did, or would do; to be combined with |. */
enum {
  PV_NARROWS_LEFT = 1,
  PV_NARROWS_RIGHT = 2,
  PV_IDENTICAL = 4, /* the two cannot differ any more: afterwards, or if it was only asked, already */
  PV_CLASHES = 8
};

/* Callbacks are required unless their comment says otherwise. */
typedef struct pv_system {
  const char *name;        /* a declaration's `type` */
  const char *const *keys; /* that a declaration may have besides `type` and `size`: up to 16, then NULL; or NULL */
  /* A determined variable may still stand for many values, as an interval does. */
  bool is_approximate;

  /* The paper's four handlers. With `only_ask` the first two change nothing. On PV_CLASHES the caller fails the space,
   * unless it only asked. Until it answers PV_IDENTICAL, the second is called again whenever either variable narrows;
   * once both are determined and not approximate, it must answer that or PV_CLASHES. */
  int (*unify_value)(pv_space *space, pv_var x, pv_attribute value, bool only_ask);
  int (*unify_variable)(pv_space *space, pv_var x, pv_var y, bool only_ask);
  void (*print)(pv_attribute domain, pv_sink *text);
  bool (*is_determined)(const pv_space *space, pv_var x); /* so that search need not split it */

  /* Optional: gives a literal that is open, to be tried first, about a variable that is not determined. Its negation is
   * the other half. Without this, search halves the cells in their order, and leaves the handle alone. */
  pv_literal (*split)(const pv_space *space, pv_var x, pv_value_order order);
  /* Optional: how much is left to decide. Phases with `first_fail` take the least first; approximate variables
   * that no phase names go last, the greatest first. */
  double (*size)(const pv_space *space, pv_var x);
  /* Puts a literal about the variable's handle or cells as a constraint on `name`, or returns false. Optional, but
   * without it a space suggests no branch on the variable.
   * Given PV_TRUE, it puts what is known of the variable, or less, or returns false; a space words a choice inside a
   * definition so. That text must be able to stand beside "and". It may have local variables of the system, declared
   * by their `type` alone: each is "_" and then pv_number_of the index of the handle that it stands for. */
  bool (*word)(const pv_space *space, pv_var x, const char *name, pv_literal literal, pv_sink *text);

  /* From JSON to a declaration and on to a variable, which may be made inside search and in a local space. */
  bool (*read_declaration)(const pv_datum *declaration, pv_sink *declared);
  pv_var (*make)(pv_space *space, pv_attribute declared);
  /* From a variable to its domain, which once it is determined is its value. Equal values have equal words. */
  void (*describe)(const pv_space *space, pv_var x, pv_sink *domain);
  /* As JSON: for a solution, or for a space's `domains`. */
  void (*write)(pv_attribute domain, bool as_value, pv_sink *json);
  /* What `write` gave for a solution, back to the same words. */
  bool (*read_value)(const pv_datum *json, pv_sink *value);
  pv_certainty (*allows)(pv_attribute declared, pv_attribute value);

  /* Up to one without `takes`; or NULL. If none is "eq", the kernel supplies "eq" and "ne" through unification. */
  const pv_operation *operations;
  /* Needed if an operation gives a Boolean: makes `truth` hold exactly where the test is defined and holds. */
  void (*impose)(pv_space *space, const pv_formula *test, pv_literal truth);
  /* Needed if one gives anything else: a variable that equals the formula wherever that is defined, and is some
   * function of the leaves elsewhere. `*defined` begins as PV_TRUE. Propagation must determine every variable that
   * these two add, once the leaves are determined. */
  pv_var (*compute)(pv_space *space, const pv_formula *formula, pv_literal *defined);
  /* Optional: sees together the tests that a problem requires outright, once each has been imposed. For an
   * approximate system, each value that it has computed comes too, as an "eq" of the variable and its formula. */
  void (*strengthen)(pv_space *space, const pv_formula *tests, int32_t count);

  /* For a system whose variables depend on others that are not their cells: calls pv_depend_on for each that `x` now
   * depends on. Learning then blames what follows from `x` on all the decisions so far. */
  void (*reach)(pv_space *space, pv_var x, pv_propagator *watcher);
  /* For a system that can be an objective, whose handles must rise with their values: the least or the greatest number
   * that a handle's value stands for, and the other way round for a domain. */
  double (*number)(int64_t rank, bool greatest);
  int64_t (*rank)(pv_attribute domain, bool greatest);

  /* Room for later versions. Leave it zero. */
  void *reserved[8];
} pv_system;

/* A new open variable, with a copy of the cells' list and zeroed data. Its handle runs from `min` to `max`, which may
 * be equal. The data is as a propagator's: call pv_save before changing it later. */
PV_API pv_var pv_new_open(pv_space *space, const pv_system *system, int64_t min, int64_t max, const pv_var *cells,
                          int32_t count, size_t data_size);
/* NULL for an integer. */
PV_API const pv_system *pv_system_of(const pv_space *space, pv_var x);
/* These two stay where they are while the variable lasts, but differ in a clone. */
PV_API const pv_var *pv_cells_of(const pv_space *space, pv_var x, int32_t *count);
PV_API void *pv_data_of(const pv_space *space, pv_var x);

/* These three serve for integers too, and fail the space on a clash unless they only ask. Variables of different
 * systems clash. */
PV_API bool pv_is_determined(const pv_space *space, pv_var x);
PV_API int pv_unify_open(pv_space *space, pv_var x, pv_var y, bool only_ask);
/* Makes `truth` hold exactly where the two are equal. */
PV_API void pv_post_unification(pv_space *space, pv_var x, pv_var y, pv_literal truth);

/* Wakes the propagator when `y` narrows or is unified, until search backtracks. */
PV_API void pv_depend_on(pv_space *space, pv_propagator *watcher, pv_var y);
/* Fails the branch because a system's limit is reached, so that the search will prove nothing. */
PV_API void pv_fail_at_limit(pv_space *space);

#endif
