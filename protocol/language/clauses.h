/* Reads `exists`, `cond` and `choice`, and the parts of a clause, which definitions have too. */
#ifndef PV_PROTOCOL_LANGUAGE_CLAUSES_H
#define PV_PROTOCOL_LANGUAGE_CLAUSES_H

#include "engine/model/language/closure.h"
#include "protocol/language/expressions.h"

static inline bool pv_takes_clauses(const pv_operator *callee) {
  return callee->takes && (callee->op == PV_OP_EXISTS || callee->op == PV_OP_COND || callee->op == PV_OP_CHOICE);
}

/* Pushes the PV_OP_EXISTS, PV_OP_COND or PV_OP_CHOICE that the value states. */
bool pv_push_form(pv_reader *reader, pv_op op, json_t *value);

/* Reads an object with these keys, in a scope of its own. Their target is for the two functions below. */
bool pv_read_clause(pv_reader *reader, json_t *value, const pv_key *keys, pv_guarded_clause *clause);
pv_value_reader pv_read_locals, pv_read_guard;

/* Numbers so many more locals, or refuses to. */
bool pv_add_locals(pv_reader *reader, int64_t count);

#endif
