/* Dates, as people type them and spreadsheets save them. */
#ifndef PV_PROTOCOL_SHEETS_DATES_H
#define PV_PROTOCOL_SHEETS_DATES_H

#include <stdbool.h>
#include <stdint.h>

typedef enum { PV_ORDER_UNKNOWN, PV_DAY_FIRST, PV_MONTH_FIRST } pv_date_order;

typedef struct pv_date {
  int64_t day;    /* its midnight, in seconds since 1970 began in its own zone */
  int32_t time;   /* in seconds after that */
  int32_t offset; /* in seconds east of UTC */
  bool has_time, has_offset;
} pv_date;

/* Returns NULL, or what is wrong, to follow the quoted text in a message. */
const char *pv_parse_date(const char *text, pv_date_order order, pv_date *date);
/* Gives the date another time of day, if the text is one and no more. */
bool pv_parse_time_of_day(const char *text, pv_date *date);

#endif
