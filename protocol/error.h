/* Why an input was refused, and where. */
#ifndef PV_PROTOCOL_ERROR_H
#define PV_PROTOCOL_ERROR_H

#include "engine/support/text.h"

/* Both texts are valid UTF-8, cut to fit. They may quote the user's own, so escape them for where they go. */
typedef struct pv_error {
  int status; /* as in HTTP: 400 does not parse, 422 invalid, 413 too large */
  char detail[512];
  bool has_pointer; /* the empty pointer is the whole document */
  char pointer[512];
  int64_t line, column; /* from 1; 0 where there is none */
} pv_error;

/* Starts an error with no place. Returns false, for use in a `return`. */
__attribute__((format(printf, 3, 4))) bool pv_refuse(pv_error *error, int status, const char *format, ...);

/* Appends it as RFC 9457 `application/problem+json`. */
void pv_write_error(pv_text *out, const pv_error *error);

#endif
