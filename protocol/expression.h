/* Reads one expression in the terms of a problem that has already been read. */
#ifndef PV_PROTOCOL_EXPRESSION_H
#define PV_PROTOCOL_EXPRESSION_H

#include "engine/model/language/catalogue.h"
#include "engine/model/model.h"
#include "protocol/error.h"

typedef struct pv_expression_source {
  const char *bytes;
  size_t length;
  bool is_text;                  /* `x < 3` as it stands; otherwise JSON, in either form */
  const pv_catalogue *catalogue; /* plugins' operators, or NULL */
} pv_expression_source;

/* Returns the expression, of any type, or NULL with `error` set; a pointer is relative to the source. Its nodes are
 * added to the model's memory, even after a refusal. Takes time in proportion to the model's names. Never unwinds. */
const pv_expression *pv_parse_expression(pv_model *model, const pv_expression_source *source, pv_error *error);

#endif
