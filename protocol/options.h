/* The options of a solve, declared once for the document, query parameters, flags and help. */
#ifndef PV_PROTOCOL_OPTIONS_H
#define PV_PROTOCOL_OPTIONS_H

#include "engine/model/model.h"
#include "engine/support/text.h"

typedef enum {
  PV_OPTION_NUMBER,          /* a double */
  PV_OPTION_INTEGER,         /* an int64_t */
  PV_OPTION_COUNT,           /* an int64_t, which is PV_UNLIMITED for "all" */
  PV_OPTION_BOOLEAN,         /* a bool; as a setting, no value means true */
  PV_OPTION_BOOLEAN_OR_AUTO, /* a pv_learning_option */
} pv_option_type;

typedef struct pv_option {
  const char *name; /* with underscores */
  pv_option_type type;
  size_t offset;        /* in pv_options */
  int64_t low, high;    /* of a number or an integer */
  const char *argument; /* what help shows after the flag, such as "SECONDS" */
  const char *help;
} pv_option;

/* Ends with an entry whose name is NULL. */
extern const pv_option pv_option_table[];

/* NULL if there is no such option. */
const pv_option *pv_find_option(const char *name);

/* Appends `,"options":{...}` with those that are not at their defaults, or nothing if all are. */
void pv_write_options(pv_text *out, const pv_options *options);

#endif
