/* What the parts of the FlatZinc reader share. A function that returns false has refused the text. */
#ifndef PV_FLATZINC_READER_H
#define PV_FLATZINC_READER_H

#include "protocol/flatzinc/lexer.h"
#include "protocol/flatzinc/predicates.h"
#include "protocol/flatzinc/symbols.h"

enum { PV_LEAST_SHARED = -1024, PV_SHARED_COUNT = 8192, PV_MOST_DIMENSIONS = 16 };

#define PV_LARGEST_FLOAT 1e308

/* Either end may be infinite. */
typedef struct pv_flat_range {
  double low, high;
} pv_flat_range;

typedef struct pv_flat_dimension {
  int64_t first, last;
} pv_flat_dimension;

typedef struct pv_flat_output {
  const char *name;
  pv_flat_argument value;
  const pv_flat_dimension *dimensions; /* of an array */
  int32_t dimension_count;
} pv_flat_output;

typedef struct pv_flat_outputs {
  PV_VECTOR(pv_flat_output) list;
} pv_flat_outputs;

typedef struct pv_flat_reader {
  pv_flat_lexer lexer;
  pv_model *model;
  pv_memory scratch;
  pv_flat_outputs *outputs;
  pv_flat_symbols symbols;                 /* names, and the spellings of floats */
  PV_VECTOR(const pv_expression *) arrays; /* those that are declared */
  /* Each variable has a declaration of its own, so one number serves for both. These are the bounds that are certain.
   */
  PV_VECTOR(pv_flat_range) ranges;
  PV_VECTOR(int32_t) unbounded;   /* the variables that were declared so */
  bool is_infeasible;             /* a domain is empty */
  bool is_scouting;               /* arrays are only sketched, in `scratch` */
  const pv_expression **integers; /* PV_SHARED_COUNT of them, made when first needed */
  /* Working space. */
  pv_text word;
  PV_VECTOR(pv_flat_argument) arguments;
  PV_VECTOR(size_t) places; /* of the arguments */
  PV_VECTOR(pv_flat_argument) items;
  PV_VECTOR(const pv_expression *) nodes;
  PV_VECTOR(int64_t) members;
} pv_flat_reader;

/* values.c */

const pv_expression *pv_flat_integer(pv_flat_reader *reader, int64_t value);
bool pv_take_flat_integer(pv_flat_reader *reader, int64_t *value);
/* The rest of a set after its "{". */
bool pv_read_flat_members(pv_flat_reader *reader, pv_flat_argument *set);
pv_flat_argument pv_flat_interval(pv_flat_reader *reader, int64_t first, int64_t last);
bool pv_read_flat_value(pv_flat_reader *reader, pv_flat_argument *value);
/* Counts work on an array toward the size of the model, since a short name may stand for a long one. */
bool pv_charge_flat_items(pv_flat_reader *reader, int64_t count, size_t place);
/* With their brackets, into `arguments` and `places`. */
bool pv_read_flat_arguments(pv_flat_reader *reader);

static inline pv_flat_argument pv_flat_item(pv_flat_argument array, int32_t i) {
  return array.node ? (pv_flat_argument){.node = array.node->items[i]} : array.items[i];
}

/* declarations.c */

bool pv_read_flat_declaration(pv_flat_reader *reader);

/* domains.c */

typedef enum { PV_FLAT_OF_BOOL, PV_FLAT_OF_INT, PV_FLAT_OF_FLOAT, PV_FLAT_OF_SET } pv_flat_kind;

typedef struct pv_flat_type {
  pv_flat_kind kind;
  bool is_variable, has_domain;
  pv_flat_argument set;            /* the domain of an integer, or the possible members of a set */
  const pv_expression *low, *high; /* of a float */
} pv_flat_type;

/* `place` is what a refusal names. */
bool pv_new_flat_variable(pv_flat_reader *reader, const pv_flat_type *type, const char *name, size_t place,
                          pv_flat_argument *variable);
/* Requires a value of the type's kind to lie in its domain. */
bool pv_confine_flat_value(pv_flat_reader *reader, const pv_flat_type *type, pv_flat_argument value, size_t place);
/* Gives the variable these finite bounds. */
void pv_bound_flat_variable(pv_flat_reader *reader, int32_t variable, pv_flat_range range);
/* What is certain of a number. Anything else has no bounds. */
pv_flat_range pv_flat_range_of(const pv_flat_reader *reader, const pv_expression *node);
/* Of a real's value. */
pv_flat_range pv_flat_box(pv_attribute value);

/* bounds.c */

/* Between the declarations and the constraints: gives every variable bounds. */
void pv_settle_flat_bounds(pv_flat_reader *reader);

/* assumptions.c */

/* Assumes less of the widest integers among the reader's `arguments` that lack a certain bound. Returns false if there
 * is none to narrow. */
bool pv_narrow_flat_assumptions(pv_flat_reader *reader);
/* Once the goal is read: notes if all that was assumed is how bad the objective can be. */
void pv_review_flat_assumptions(pv_flat_reader *reader);

/* annotations.c */

/* What the annotations of an item say. Search and warm starts go straight into the model. */
typedef struct pv_flat_notes {
  bool is_of_solve; /* set by the caller */
  bool is_output;
  pv_consistency consistency;
  pv_flat_dimension dimensions[PV_MOST_DIMENSIONS];
  int32_t dimension_count;
} pv_flat_notes;

bool pv_read_flat_annotations(pv_flat_reader *reader, pv_flat_notes *notes);

/* outputs.c */

bool pv_add_flat_output(pv_flat_reader *reader, const char *name, pv_flat_argument value, const pv_flat_notes *notes,
                        size_t place);

#endif
