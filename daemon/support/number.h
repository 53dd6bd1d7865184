/* Numbers in flags, headers and query parameters: plain decimal, never negative, with nothing around them. */
#ifndef PV_DAEMON_SUPPORT_NUMBER_H
#define PV_DAEMON_SUPPORT_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

bool number_read_whole(const char *text, int64_t *value);
bool number_read_real(const char *text, double *value);

#endif
