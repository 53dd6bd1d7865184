/* The problem's own operators.
 *
 * Each is first surveyed (definitions.c): read once with unknown arguments, which checks its names and syntax and shows
 * what it calls. It is then read again for each shape of arguments that it is called with (instances.c). */
#ifndef PV_PROTOCOL_LANGUAGE_DEFINITIONS_H
#define PV_PROTOCOL_LANGUAGE_DEFINITIONS_H

#include "protocol/language/clauses.h"

typedef struct pv_call_site {
  int32_t callee;
  bool waits; /* it is inside a `then` or an `else` */
} pv_call_site;

typedef struct pv_definition {
  pv_operator callee; /* comes first. It has neither `takes` nor a relation */
  json_t *source;
  size_t length; /* of the source, as text */
  pv_names parameters;
  PV_VECTOR(pv_call_site) calls;
  PV_VECTOR(int32_t) variables; /* the problem's declarations that it mentions */
  bool recursive;
  int32_t visit; /* the last walk over the calls that came here */
  bool on_path;
} pv_definition;

typedef struct pv_definitions {
  pv_names names;
  pv_definition *at; /* numbered as the names */
  int32_t visits;
  int32_t forbidden; /* a definition whose call the survey is to refuse, or -1 */
  bool mention_tasks;
  pv_names shapes;
  PV_VECTOR(int32_t) latest; /* for each shape, its last instance */
  PV_VECTOR(struct pv_instance) instances;
  size_t length_read;
  bool widening; /* a body is being tried with wider ranges than its call needs */
  bool placed;   /* the refusal in hand already says where in a definition it arose */
} pv_definitions;

/* In a survey: a parameter, or anything made from one. */
extern const pv_expression pv_unknown;

/* The definitions of the reader's model, or NULL. A reader that came after the first learns them here. */
pv_definitions *pv_definitions_of(pv_reader *reader);

static inline bool pv_is_definition(const pv_operator *callee) {
  return callee && !callee->takes && !callee->relation;
}

/* Reads the definition's body, with the operands from `first` on as its parameters, and under its own path. */
bool pv_read_definition(pv_reader *reader, const pv_definition *definition, int32_t first, pv_guarded_clause *body);
/* Gives the mark of a new walk to all that the definition calls, directly or not. */
void pv_visit_callees(pv_definitions *all, const pv_definition *definition);

/* Each tells the survey what it has met. */
bool pv_survey_call(pv_reader *reader, const pv_operator *callee);
void pv_survey_name(pv_reader *reader, const char *name);

/* The call whose arguments are the operands from `first` on, or NULL after a refusal. */
const pv_expression *pv_call_definition(pv_reader *reader, const pv_definition *definition, int32_t first);

#endif
