/* Giving up while the file is being read, when there is no solver yet to stop. */
#ifndef PV_FZN_READING_H
#define PV_FZN_READING_H

#include <stdint.h>

/* From now the time limit, unless it is 0, ends the process with the status "unknown". So do SIGINT and SIGTERM, until
 * the solver catches them. */
void begin_reading(int64_t milliseconds);
void end_reading(void);

#endif
