/* Reads a problem, in any format, into a model. */
#ifndef PV_PROTOCOL_PROBLEM_H
#define PV_PROTOCOL_PROBLEM_H

#include "engine/model/language/catalogue.h"
#include "engine/model/model.h"
#include "engine/support/text.h"
#include "protocol/error.h"

/* An option from outside the document, as text: a query parameter, or a flag with its dashes made underscores. */
typedef struct pv_setting {
  const char *name, *value;
} pv_setting;

typedef struct pv_problem_source {
  const char *bytes;
  size_t length;
  const char *format;         /* NULL or "json", a text format's name, or "auto" to tell it from the content */
  const char *name;           /* for a problem that has none of its own; or NULL */
  const pv_setting *settings; /* they override the document's options */
  size_t setting_count;
  const pv_catalogue *catalogue; /* plugins' operators, or NULL */
  pv_budget *budget;             /* pays for the parse and then for the model; may be NULL */
  /* The daemon's --max-nesting and --max-model-size, or 0. They stay with the model, for whatever is added to it. */
  int64_t max_nesting, max_model_size;
  bool is_for_plan;
} pv_problem_source;

/* Call once, before any thread starts or any JSON is touched. */
void pv_protocol_start(void);

/* Returns the model, or NULL with `error` set. Unless `document` is NULL, the problem is appended to it as UTF-8 JSON
 * that reads back to the same model, settings included. Safe on any thread, and never unwinds. */
pv_model *pv_read_problem(const pv_problem_source *source, pv_text *document, pv_error *error);

#endif
