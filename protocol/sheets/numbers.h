/* Numbers and lengths of time, as people type them. */
#ifndef PV_PROTOCOL_SHEETS_NUMBERS_H
#define PV_PROTOCOL_SHEETS_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>

enum { PV_MINUTE = 60, PV_HOUR = 3600, PV_DAY = 86400, PV_WEEK = 604800 };

/* The seconds in a unit such as "min" or "Hours", or 0. */
int64_t pv_seconds_in(const char *unit);

typedef struct pv_length {
  double number;
  int64_t unit; /* in seconds; 0 for a bare number */
  int colons;   /* 1 for 1:30, and 2 for 1:30:00 */
} pv_length;

/* Each returns NULL, or what is wrong, to follow the quoted text in a message. */
const char *pv_parse_length(const char *text, pv_length *length);
const char *pv_parse_count(const char *text, int64_t *count);

#endif
