/* Help for the evaluator, where its own search for a clause's local variables takes too long. */
#ifndef PV_LANGUAGE_ORACLE_H
#define PV_LANGUAGE_ORACLE_H

#include "engine/model/language/forms.h"

/* Whether some values of the clause's variables satisfy its guard, and with `with_body` its body too. */
typedef struct pv_clause_question {
  const pv_solution *solution; /* for its tasks */
  const pv_form *form;
  int32_t item_count;
  const pv_guarded_clause *clause;
  bool with_body;
} pv_clause_question;

typedef enum { PV_ORACLE_UNKNOWN, PV_ORACLE_VALUES, PV_ORACLE_NONE } pv_oracle_reply;

/* `frame` begins with the form's items, and takes the values. Those are verified; PV_ORACLE_NONE is believed. */
typedef struct pv_oracle {
  pv_oracle_reply (*ask)(void *context, const pv_clause_question *question, int64_t *frame);
  void *context;
} pv_oracle;

#endif
